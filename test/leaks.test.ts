import { node } from './support/processes';

test.each([
  ['scopes', 'scopes'],
  ['owned jobs from one singleton', 'jobs'],
  ['keys of keyed scopes', 'keys'],
  ['misses and failed singletons', 'failures'],
  ['scopes that are dropped with nothing to dispose', 'dropped'],
])('a million %s finish under a 64 MB heap', async (_, workload) => {
  expect(
    await node(['--max-old-space-size=64', 'test/fixtures/memory/million.cjs', workload]),
  ).toEqual({ code: 0, stdout: '1000000\n', stderr: '' });
});

test('no grace period keeps the process alive after a forced shutdown', async () => {
  expect(await node(['test/fixtures/forced-shutdown.cjs'], { timeout: 30_000 })).toEqual({
    code: 0,
    stdout: 'disposed\n',
    stderr: expect.stringMatching(/^Tenon warning TIMED_OUT: .* gave up on 1 hold\.\nFix: .*\n$/),
  });
});
