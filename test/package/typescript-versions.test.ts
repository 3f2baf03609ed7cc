// `tenon check` reads source as the project's own tsc builds it, from the oldest to the newest.
import { project } from './consumer';

const services = (how) => `import { ContainerBuilder, Injectable } from 'tenon-di';
  import ${how} { Mailer } from '#mailer.js';
  @Injectable() class Signup { constructor(mailer: Mailer) {} }
  export default new ContainerBuilder().add(Signup);`;

describe.each(['5.0', '7'])('TypeScript %s', (version) => {
  const user = project();
  const check = (name) => user.sh(`npx tenon check src/${name}.ts --strict 2>&1; echo "exit $?"`);

  beforeAll(async () => {
    await user.install(await user.pack('.'), `typescript@${version}`);
    const manifest = JSON.parse(user.read('package.json'));
    user.write('package.json', { ...manifest, type: 'module', imports: { '#*': './dist/*' } });
    user.write('tsconfig.json', {
      compilerOptions: {
        target: 'es2022',
        module: 'nodenext',
        rootDir: 'src',
        outDir: 'dist',
        types: [],
        experimentalDecorators: true,
        emitDecoratorMetadata: true,
      },
    });
    await user.sh('mkdir src');
    user.write(
      'src/mailer.ts',
      "import { Injectable } from 'tenon-di'; @Injectable() export class Mailer {} export interface Mail {}",
    );
    user.write('src/sound.ts', `${services('')} export { Mail } from '#mailer.js';`);
    user.write('src/erased.ts', services('type'));
    user.write('src/throwing.ts', "export interface A {}\n\nthrow new Error('no URL');");
  });

  test('alone, passes what tsc builds soundly and no more', async () => {
    expect(await check('sound')).toMatch(/^No problems in 2 services[^]*exit 0/);
    expect(await check('erased')).toMatch(/ERASED_TYPE[^]*exit 1/);
    expect(await check('throwing')).toMatch(/no URL\n.*src\/throwing.ts:3:7[^]*exit 2/);
  });

  test('beside the plugin, does the same', async () => {
    await user.install(await user.pack('packages/compiler'));
    expect(await check('sound')).toMatch(/^No problems in 2 services[^]*exit 0/);
    expect(await check('erased')).toMatch(/ERASED_TYPE[^]*only thanks to the compiler[^]*exit 1/);
  });
});
