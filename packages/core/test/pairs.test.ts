// Two ways of saying one thing, on generated graphs, give the same answer.
import fc from 'fast-check';
import { answerOf, graphs } from './model/pairs';

const seed = Number(process.env.SEED ?? 20261220);
const numRuns = Number(process.env.RUNS ?? 560) / 2;

test.each([
  ['get and getAsync', { isAsync: true }],
  ['a name that build() saw, and one that it did not', { isLate: true }],
  ['a key inside a record, and outside', { inRecord: true }],
  ['replace by a class, and by a value', { byValue: true }],
])('%s', async (_, way) => {
  let made = 0;
  const property = fc.asyncProperty(graphs, async (graph) => {
    const expected = await answerOf(graph, {});
    expect(await answerOf(graph, way)).toEqual(expected);
    made += expected.disposed?.length ?? 0;
  });
  await fc.assert(property, { seed, numRuns });
  expect(made).toBeGreaterThan(numRuns / 2);
});
