// What a new user does, in an empty folder outside the checkout, following the README.
import { cpSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { blocksIn, programsOf, readPage } from '../support/manual';
import { ROOT } from '../support/processes';
import { pinned, project } from './consumer';

// The README's classes and container, with its line for a script in place of those for Express.
const example = {
  code:
    programsOf('README.md')[0].code.replace(/^.*(express|inject\().*\n/gm, '') +
    readPage('README.md').match(/`(container\.withScope.*?)`/)[1],
  prints: 'connection returned\n',
};
const [tsconfig] = blocksIn(readPage('README.md'), 'json');
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true }).filter((file) => statSync(join(folder, file)).isFile());
const fixture = (path, user, name = '.') =>
  cpSync(join(ROOT, 'test/fixtures', path), join(user.folder, name), { recursive: true });
const setType = (user, type) =>
  user.write('package.json', { ...JSON.parse(user.read('package.json')), type });

const tools = project();
const tool = (path) => `'${tools.folder}/node_modules/${path}'`;
const TYPESCRIPTS = ['5.0', '5.9', '6', '7'];
let tarball, registry, repository;

beforeAll(async () => {
  tarball = await tools.pack('.');
  registry = (await tools.sh('npm config get registry')).replace(/\/?\s*$/, '');
  // Package managers cache a repository by its URL, so each run has a new one.
  await tools.sh(`git clone --quiet --bare '${ROOT}' tenon.git`);
  const commit = (await tools.sh('git -C tenon.git rev-parse HEAD')).trim();
  repository = `git+${pathToFileURL(join(tools.folder, 'tenon.git'))}#${commit}`;
  await tools.install(
    'yarn@1',
    'yarn4@npm:@yarnpkg/cli-dist@4',
    'pnpm',
    'bun',
    ...TYPESCRIPTS.map((version) => `typescript-${version}@npm:typescript@${version}`),
  );
});

/** How each adds a package, runs Node and runs the command; and what lets it build a repository. */
const MANAGERS = {
  npm: () => ({ add: 'npm install --prefer-offline', tenon: 'npx --no tenon' }),
  pnpm: () => ({
    add: `${tool('.bin/pnpm')} add --prefer-offline`,
    tenon: `${tool('.bin/pnpm')} exec tenon`,
    trust: ['pnpm-workspace.yaml', { allowBuilds: { [`tenon-di@${repository}`]: true } }],
  }),
  'Yarn 1': (yarn = `node ${tool('yarn/bin/yarn.js')}`) => ({
    add: `YARN_REGISTRY='${registry}' ${yarn} add --non-interactive`,
    tenon: `${yarn} --silent tenon`,
  }),
  // With Plug'n'Play, its default, which refuses an import that no manifest declares.
  'Yarn 4': (yarn = `node ${tool('yarn4/bin/yarn.js')}`) => ({
    add: `touch yarn.lock && YARN_PNP_ENABLE_ESM_LOADER=1 YARN_NPM_REGISTRY_SERVER='${registry}' ${yarn} add`,
    node: `${yarn} node`,
    tenon: `${yarn} tenon`,
    // It takes no URL without a host, which git ignores for a file.
    repository: repository.replace('file:///', 'file://127.0.0.1/'),
    trust: ['.yarnrc.yml', { approvedGitRepositories: ['**'] }],
  }),
  Bun: () => ({
    add: `${tool('.bin/bun')} add`,
    tenon: `${tool('.bin/bun')} run --silent tenon`,
    trust: ['package.json', { trustedDependencies: ['tenon-di'] }],
  }),
};

// From git, all but Bun first install each development tool, which takes minutes. So of those only
// npm does it, unless GIT_INSTALLS=all.
const sourcesFor = (name) =>
  ['npm', 'Bun'].includes(name) || process.env.GIT_INSTALLS === 'all'
    ? ['the tarball', 'a git URL']
    : ['the tarball'];

describe.each(Object.keys(MANAGERS))('%s', (name) => {
  describe.each(sourcesFor(name))('installs from %s', (source) => {
    const user = project();
    let manager;
    beforeAll(async () => {
      manager = { node: 'node', ...MANAGERS[name]() };
      const isGit = source === 'a git URL';
      if (isGit && manager.trust) user.write(...manager.trust);
      const from = isGit ? (manager.repository ?? repository) : `file:${tarball}`;
      await user.sh(`${manager.add} 'tenon-di@${from}' ${pinned('reflect-metadata')}`);
      fixture('one-copy.cjs', user, 'one-copy.cjs');
      fixture('cli/shop.cjs', user, 'shop.cjs');
    });

    test('with one core for import, require and every entry, and a shared reflect-metadata', async () => {
      expect(await user.sh(`${manager.node} one-copy.cjs`)).toBe('8 entries, 1 core\n');
    });

    test('with a command that checks, explains and draws', async () => {
      const { tenon } = manager;
      const output = await user.sh(
        `${tenon} check shop.cjs && ${tenon} why shop.cjs Pool && ${tenon} graph shop.cjs --out graph.html`,
      );
      expect(output).toMatch(/^No problems in 16 services[^]*UnitOfWork -> Pool/);
      expect(user.read('graph.html')).toContain('"id":"UnitOfWork"');
    });
  });
});

const RUNTIMES = { node: 'node', bun: tool('.bin/bun'), deno: 'npx --yes deno run --allow-read' };
const tsc = (version) => `node ${tool(`typescript-${version}/bin/tsc`)}`;

describe('the package alone', () => {
  const user = project();
  beforeAll(() => user.install(tarball));

  test('is under 1.5 MB, with no web framework and no native code', () => {
    const modules = join(user.folder, 'node_modules');
    const installed = filesIn(modules);
    const manifests = installed
      .filter((file) => file.endsWith('/package.json'))
      .map((file) => JSON.parse(user.read(`node_modules/${file}`)).name);
    expect(manifests.filter(Boolean).sort()).toEqual([
      'fastest-levenshtein',
      'fastify-plugin',
      'reflect-metadata',
      'tenon-di',
    ]);
    expect(installed.filter((file) => /\.(node|wasm)$/.test(file))).toEqual([]);
    expect(
      installed.reduce((sum, file) => sum + statSync(join(modules, file)).size, 0),
    ).toBeLessThan(1_500_000);
  });

  test('loads two files and reflect-metadata for its main entry', async () => {
    const loaded = await user.sh(
      `node -p "require('tenon-di'), Object.keys(require.cache).join()"`,
    );
    expect(loaded.match(/(?<=node_modules\/)[\w-]+/g)).toEqual([
      'tenon-di',
      'tenon-di',
      'reflect-metadata',
    ]);
  });

  test('gives a bundler ES modules, which need no Node and shed what is not used', async () => {
    const bundle = (name) => {
      user.write('entry.mjs', `export { ${name} } from 'tenon-di';`);
      return user.sh(`'${ROOT}/node_modules/.bin/esbuild' entry.mjs --bundle --platform=browser`);
    };
    expect(await bundle('ContainerBuilder')).toMatch(/ContainerBuilder = class/);
    expect(await bundle('token')).not.toMatch(/ContainerBuilder = class/);
  });

  test.each(['', '--conditions=workerd'])(
    'bundles the Fetch and Hono entries with no Node and no Hono, with the flags %j',
    async (flags) => {
      user.write(
        'entry.mjs',
        "export * as fetch from 'tenon-di/fetch'; export * as hono from 'tenon-di/hono';",
      );
      expect(
        await user.sh(
          `'${ROOT}/node_modules/.bin/esbuild' entry.mjs --bundle --platform=browser ${flags}`,
        ),
      ).toMatch(/function tenonHono/);
    },
  );

  test.each([
    ['commonjs', '5.0'],
    ['commonjs', '6'],
    ['module', '6'],
  ])(
    "runs the README's example in a package of type %s, on TypeScript %s",
    async (type, version) => {
      setType(user, type);
      user.write('tsconfig.json', tsconfig);
      user.write('app.ts', example.code);
      expect(await user.sh(`${tsc(version)} && node app.js`)).toBe(example.prints);
    },
  );

  // The fixture marks each wrong provider with @ts-expect-error, so one that passes is an error.
  test.each([
    '--skipLibCheck',
    '--moduleResolution node --module commonjs',
    '--moduleResolution bundler --module esnext',
  ])('rejects wrong providers on TypeScript 5.0, with no types of Node, and %s', async (flags) => {
    fixture('types/core.ts', user, 'core.ts');
    const module = flags.includes('--module') ? '' : '--module nodenext';
    expect(
      await user.sh(
        `${tsc('5.0')} core.ts --noEmit --strict --target es2022 --lib es2022 ${module} ${flags}`,
      ),
    ).toBe('');
  });

  test('brings the library for `await using` to a compiler that has it', async () => {
    user.write(
      'using.ts',
      `import type { Scope } from 'tenon-di';
      export async function run(parent: Scope, stack: AsyncDisposableStack) {
        await using scope = parent.createScope();
        stack.use(scope.createScope());
      }`,
    );
    expect(
      await user.sh(
        `${tsc('5.9')} using.ts --noEmit --strict --target es2022 --lib es2022 --module nodenext`,
      ),
    ).toBe('');
  });

  test.each(['bun', 'deno'])('runs core with %s', async (runtime) => {
    fixture('portable.mjs', user, 'portable.mjs');
    expect(await user.sh(`${RUNTIMES[runtime]} portable.mjs`)).toBe('ok\n');
  });
});

describe('beside Express and Fastify', () => {
  const user = project();
  beforeAll(async () => {
    await user.install(
      tarball,
      ...['express', '@types/express', '@types/node', 'fastify'].map(pinned),
    );
    fixture('types', user);
  });

  test.each(TYPESCRIPTS)(
    'it type-checks on TypeScript %s, in both module systems and decorator modes',
    async (version) => {
      for (const [type, tsconfig] of [
        ['commonjs', 'tsconfig.experimental.json'],
        ['module', 'tsconfig.json'],
      ]) {
        setType(user, type);
        const output = await user.sh(`${tsc(version)} -p ${tsconfig} 2>&1 || echo failed`);
        // Fastify's own declarations use NoInfer, which came with 5.4.
        const excused = /^node_modules\/fastify\/.*Cannot find name 'NoInfer'\.\n/gm;
        if (version === '5.0') expect(output.replace(excused, '')).toMatch(/^(failed\n)?$/);
        else expect(output).toBe('');
      }
    },
  );
});

describe.each([pinned('hono'), 'hono@5'])('beside %s', (hono) => {
  const user = project();
  beforeAll(async () => {
    await user.install(tarball, hono);
    setType(user, 'module');
    for (const name of ['hono-types.ts', 'on-hono.mjs']) fixture(name, user, name);
  });

  test.each(TYPESCRIPTS.slice(1))(
    "Hono's types survive on TypeScript %s, with no types of Node",
    async (version) => {
      expect(
        await user.sh(
          `${tsc(version)} hono-types.ts --noEmit --strict --declaration --target es2022 --module nodenext`,
        ),
      ).toBe('');
    },
  );

  test.each(Object.keys(RUNTIMES))('both adapters run with %s', async (runtime) => {
    expect(await user.sh(`${RUNTIMES[runtime]} on-hono.mjs`)).toBe('ok\n');
  });
});

describe('publint and attw find no problem', () => {
  const user = project();
  const published = readdirSync(join(ROOT, 'packages')).filter((name) => name !== 'bundle');
  test.each(['.', ...published.map((name) => `packages/${name}`)])('in %s', async (path) => {
    const packed = path === '.' ? tarball : await user.pack(path);
    expect(
      await user.sh(`'${ROOT}/node_modules/.bin/publint' run --strict --level warning '${packed}'`),
    ).toContain('All good');
    expect(await user.sh(`'${ROOT}/node_modules/.bin/attw' '${packed}'`)).toMatch(
      path === 'packages/cli' ? /does not contain types/ : /No problems found/,
    );
  });
});
