// Each line of the fixture has to compile as it is, and with plain functions in place of `inject`.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { node, scratch } from '../support/processes';

const source = readFileSync(join(__dirname, '../fixtures/fastify-types.ts'), 'utf8');
const [withoutWebSockets] = source.split('// WebSockets');
const plain = (code) => code.replaceAll(/inject\(\{ port \}, ([^(]*)\(_\b(?:, )?/g, '($1(');

describe.each([
  ['without', withoutWebSockets],
  ['with', source],
])('%s @fastify/websocket', (_, code) => {
  const folder = scratch();

  test('inject has the types that a plain function has', async () => {
    const companion = (path) => [join(__dirname, 'node_modules', path)];
    const compilerOptions = {
      rootDir: '.',
      skipLibCheck: true,
      paths: {
        ws: companion('@types/ws/index.d.ts'),
        zod: companion('zod/index.d.cts'),
        'fastify-type-provider-zod': companion('fastify-type-provider-zod/dist/cjs/index.d.cts'),
      },
    };
    const base = join(__dirname, '../fixtures/types/tsconfig.json');
    writeFileSync(
      join(folder, 'tsconfig.json'),
      JSON.stringify({ extends: base, compilerOptions, include: ['.'] }),
    );
    writeFileSync(join(folder, 'injected.ts'), code);
    writeFileSync(join(folder, 'plain.ts'), plain(code));
    expect(plain(code)).not.toContain('inject(');
    expect(await node([require.resolve('typescript/bin/tsc'), '-p', folder])).toMatchObject({
      code: 0,
      stdout: '',
    });
  });
});
