import { argument, ContainerBuilder, factory, token } from 'tenon-di';

describe('an eager class that is made with an argument is told to drop eager', () => {
  const Month = argument('Month');
  class Report {}
  class Summary {}

  test.each([
    ['its own', [Month]],
    ["a dependency's", [Report]],
  ])('%s', (_, deps) => {
    const build = (options) =>
      new ContainerBuilder({ defaultLifetime: 'singleton' })
        .add(Report, { deps: [Month] })
        .add(Summary, { deps, ...options })
        .add('page', { useFactory: (make) => make, deps: [factory(Summary, [Month])] })
        .build();
    expect(() => build({ eager: true })).toThrow(/Fix: drop eager\. Summary is made with an arg/);
    expect(build({}).has(Summary)).toBe(true);
  });
});

test('the fix for a cycle names the services to part', () => {
  const [Users, Orders] = [token('Users'), token('Orders')];
  const needing = (key) => ({ useFactory: (other) => ({ other }), deps: [key] });
  const pair = new ContainerBuilder().add(Users, needing(Orders)).add(Orders, needing(Users));
  expect(() => pair.build()).toThrow('Fix: move what Orders needs of Users into a service');
  const loop = new ContainerBuilder().add(Users, needing(Users));
  expect(() => loop.build()).toThrow('Fix: remove that dependency, or inject lazy(Users)');
});
