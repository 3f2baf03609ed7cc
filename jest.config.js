const transform = {
  '\\.ts$|/light-my-request/node_modules/cookie/': [
    'ts-jest',
    {
      tsconfig: {
        target: 'ES2022',
        module: 'commonjs',
        isolatedModules: true,
        esModuleInterop: true,
        experimentalDecorators: true,
        emitDecoratorMetadata: true,
        useDefineForClassFields: false,
        strict: true,
        allowJs: true,
        rootDir: '.',
        outDir: 'dist',
      },
    },
  ],
};

const common = {
  transform,
  // Fastify's `inject` requires an ES module, which Jest cannot load as it is.
  transformIgnorePatterns: ['/node_modules/(?!(light-my-request/node_modules/)?cookie/)'],
  modulePathIgnorePatterns: ['/dist/', '/\\.nx/', '/\\.scratch/', '/fixtures/'],
};

/** The run-time packages, from source, with one of the two engines forced. */
const withEngine = (engine) => ({
  ...common,
  displayName: engine,
  testMatch: [
    '<rootDir>/packages/{lifetimes,core,http,express,fastify,fetch,hono}/test/**/*.test.ts',
  ],
  setupFiles: ['<rootDir>/test/support/engine.ts'],
  globals: { ENGINE: engine },
  moduleNameMapper: {
    '^tenon-di$': '<rootDir>/packages/core/src/index.ts',
    '^tenon-di/ambient$': '<rootDir>/packages/core/src/ambient.ts',
    '^(?:@tenon-di|tenon-di)/(\\w+)$': '<rootDir>/packages/$1/src/index.ts',
    '^@tenon-di/(\\w+)/(\\w+)$': '<rootDir>/packages/$1/src/$2.ts',
    '^(\\.\\.?/.*)\\.js$': ['$1.js', '$1'],
  },
});

module.exports = {
  testTimeout: 120_000,
  maxWorkers: 2,
  projects: [
    // What a compiler makes of a class is the same for both, and takes long to find out.
    { ...withEngine('closures'), testPathIgnorePatterns: ['/classes/classes.test.ts'] },
    withEngine('generated'),
    {
      // The built packages, mostly in processes of their own.
      ...common,
      displayName: 'built',
      testMatch: ['<rootDir>/test/*.test.ts', '<rootDir>/packages/{cli,compiler}/test/*.test.ts'],
    },
    ...['browser', 'package'].map((name) => ({
      ...common,
      displayName: name,
      testMatch: [`<rootDir>/test/${name}/*.test.ts`],
    })),
  ],
};
