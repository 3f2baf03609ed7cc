// Modules with boundaries, markers, interceptors and hooks, in each command.
import { project } from './support';

const APP = `import { ContainerBuilder, Inject, Injectable, interceptor, marked, marker, OnStart, OnStop, type Call } from 'tenon-di';
  export const OnEvent = marker<string>('OnEvent');
  @Injectable({ lifetime: 'singleton' }) class Timing { intercept(call: Call) { return call.proceed(); } }
  const Timed = interceptor(Timing);
  @Injectable({ lifetime: 'singleton', eager: true }) class Bus { @Inject(marked(OnEvent)) listeners: unknown; }
  @Injectable({ lifetime: 'singleton' }) class Ledger {}
  @Injectable({ lifetime: 'singleton', DEPS }) class Wallets {
    constructor(bus: Bus, ledger: Ledger) {}
    @OnEvent('created') @Timed() open() {}
    @OnStart() subscribe() { console.log('subscribed'); }
    @OnStop() drain() {}
  }
  export default new ContainerBuilder().add(Bus).use(function billing(builder) { builder.addAll(Wallets, Ledger).exportOnly(Wallets); });`;
const STRAYS = `import { Injectable, OnStart } from 'tenon-di'; import { OnEvent } from './app.js';
  @Injectable() class Audit { @OnEvent('created') note() {} }
  @Injectable({ lifetime: 'singleton' }) class Poller { @OnStart() poll() {} }`;

const app = (reader, experimentalDecorators) =>
  project(
    {
      'tsconfig.json': {
        compilerOptions: {
          target: 'es2022',
          module: 'nodenext',
          types: [],
          lib: ['es5'],
          experimentalDecorators,
        },
      },
      'app.ts': APP.replace('DEPS', reader === 'typescript' ? 'deps: [Bus, Ledger]' : ''),
      'strays.ts': STRAYS,
    },
    [reader],
  );

test.each([
  ['@tenon-di/compiler', true],
  ['@tenon-di/compiler', false],
  ['typescript', true],
  ['typescript', false],
])(
  'check, by %s with experimentalDecorators %p, warns only of classes outside the graph',
  async (...how) => {
    const { stdout } = await app(...how).tenon('check', 'app.ts', '--load', 'strays.ts', '--json');
    const { services, problems, warnings } = JSON.parse(stdout);
    expect([services, problems, warnings.map(({ message }) => message.split(',')[0])]).toEqual([
      4,
      [],
      ['Audit has @OnEvent', 'Poller has @OnStart'],
    ]);
  },
);

describe('the other commands', () => {
  const { tenon } = app('@tenon-di/compiler', true);
  const output = async (command, ...rest) => (await tenon(command, 'app.ts', ...rest)).stdout;

  test('why shows them', async () => {
    expect(await output('why', 'Ledger')).toMatch(/^Ledger \(singleton, private\)/);
    expect(await output('why', 'Wallets')).toMatch(
      /^Wallets \(singleton, @OnStart, @OnStop\)[^]*Bus -\[marked\]-> Wallets/,
    );
  });

  test.each([
    ['dot', ['singleton, private', '@OnStart, @OnStop', 'label="marked", style=dashed']],
    ['mermaid', ['singleton, private', '#64;OnStart, #64;OnStop', '-.->|"marked"|']],
    ['json', ['"private": true', '"hooks": [', '"marked": [']],
  ])('%s shows them', async (format, parts) => {
    const drawing = await output('graph', '--format', format);
    for (const part of parts) expect(drawing).toContain(part);
  });

  test.each([
    [[], '', []],
    [['--hooks'], 'subscribed\n', ['create Wallets', 'dispose Wallets']],
  ])('profile %j runs hooks only if asked', async (flags, logged, hooks) => {
    const { stdout, stderr } = await tenon('profile', 'app.ts', '--json', ...flags);
    const { start, dispose } = JSON.parse(stdout);
    const spans = [...start.spans, ...dispose.spans].filter(({ hook }) => hook);
    expect([stderr, spans.map(({ type, service }) => `${type} ${service}`)]).toEqual([
      logged,
      hooks,
    ]);
  });

  test('profile says when it has skipped hooks', async () => {
    expect(await output('profile')).toContain('add --hooks');
    expect(await output('profile', '--hooks')).not.toContain('add --hooks');
  });
});

describe('work that a hook leaves running', () => {
  async function profile(work) {
    const app = `import { ContainerBuilder, Injectable, OnStart, OnStop } from 'tenon-di';
      let done; const worked = new Promise((resolve) => (done = resolve));
      @Injectable({ lifetime: 'singleton' }) class Poller {
        @OnStart() poll() { setTimeout(async () => { setTimeout(done); ${work} }, 10); }
        @OnStop() stop() { console.log('stopped'); }
      }
      @Injectable({ lifetime: 'singleton' }) class Waiter { constructor(poller: Poller) {} @OnStart() async wait() { await worked; } }
      export default new ContainerBuilder().add(Waiter);`;
    const { tenon } = project({ 'app.ts': app }, ['@tenon-di/compiler']);
    const { code, stdout, stderr } = await tenon('profile', 'app.ts', '--hooks', '--json');
    return { code, stderr, ...JSON.parse(stdout) };
  }

  test('is blamed on that hook, and not on one that waited', async () => {
    const { start } = await profile('for (const end = Date.now() + 800; Date.now() < end; );');
    const blamed = start.spans.filter(({ hook, critical }) => hook && critical);
    expect(blamed).toMatchObject([{ service: 'Poller', afterMs: expect.any(Number) }]);
  });

  test('fails the start if it rejects, and the clean-up still runs', async () => {
    expect(await profile("throw new Error('no queue');")).toMatchObject({
      code: 1,
      stderr: 'stopped\n',
      start: { status: 'failed', error: expect.stringMatching(/^Unhandled rejection: .*no queue/) },
    });
  });
});
