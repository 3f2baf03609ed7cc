const { projects, ...root } = require('../../jest.config.js');

const fromSource = projects.find(({ displayName }) => displayName === 'closures');
const [compiler] = Object.values(fromSource.transform);

module.exports = {
  ...root,
  ...fromSource,
  displayName: 'companions',
  rootDir: '../..',
  testMatch: ['<rootDir>/test/companions/*.test.ts'],
  // @fastify/static requires an ES module too.
  transform: { ...fromSource.transform, '/content-disposition/dist/': compiler },
  transformIgnorePatterns: fromSource.transformIgnorePatterns.map(
    (pattern) => `${pattern}(?!(.*/)?content-disposition/dist/)`,
  ),
};
