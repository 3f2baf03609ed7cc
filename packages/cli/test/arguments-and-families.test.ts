import { project } from './support';

const { tenon } = project({
  'app.js': `const t = require('tenon-di');
    class Repository {} class User {} class Order {} class Report {} class Reports {} class Job {}
    const [Month, Odd, Payload] = [t.argument('Month'), t.argument('a"|b'), t.scopeValue('Payload')];
    module.exports = new t.ContainerBuilder()
      .add(t.anyNamed(Repository), { useFactory: (name) => name, deps: [t.NAME], lifetime: 'singleton' })
      .add(Report, { deps: [Month, t.named(Repository, User)] })
      .add(Job, { deps: [Payload, t.named(Repository, Order), Odd] })
      .add('draft', { useFactory: (day) => day, deps: [t.argument('Day')] })
      .add(Reports, { deps: [t.factory(Report, [Month]), t.factory(t.owned(Job), [Odd, Payload])] });`,
});
const output = async (command, ...rest) => (await tenon(command, 'app.js', ...rest)).stdout;

test('why says which factory supplies an argument or a scope value', async () => {
  expect(await output('why', 'Month')).toBe(`Month (argument)
Supplied by Reports, to its factory of Report
Needed directly by 1 service: Report
Needed indirectly by 1 service: Reports

  Reports -[factory with Month]-> Report -> Month
`);
  expect(await output('why', 'Payload')).toContain('Supplied by Reports, to its factory of Job');
  expect(await output('why', 'Day')).toContain('No factory in the graph supplies it.');
});

test.each([
  ['Repository[User]', ['User']],
  ['Repository<User>', ['User']],
  ['Repository[*]', ['User', 'Order']],
  ['Repository', ['User', 'Order']],
])('why takes %s', async (name, members) => {
  expect((await output('why', name)).match(/^Repository.*/gm)).toEqual(
    members.map((member) => `Repository[${member}] (singleton, from Repository[*])`),
  );
});

test('DOT and Mermaid show arguments and families, as text', async () => {
  const dot = await output('graph', '--format', 'dot');
  expect(dot).toContain('label="Month\\nargument"');
  expect(dot).toContain('label="Repository[User]\\nsingleton, from Repository[*]"');
  expect(dot).toContain('label="factory(owned) with a\\"|b, Payload"');
  const mermaid = await output('graph', '--format', 'mermaid');
  expect(mermaid).toContain('"Month<br>argument"');
  expect(mermaid).toContain('singleton, from Repository#91;#42;#93;"');
  expect(mermaid).toContain('|"factory(owned) with a#34;#124;b, Payload"|');
});
