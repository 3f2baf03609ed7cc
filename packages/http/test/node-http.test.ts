import { once } from 'node:events';
import { createServer } from 'node:http';
import { ContainerBuilder } from 'tenon-di';
import { currentScope } from 'tenon-di/ambient';
import { requestScopes } from 'tenon-di/http';
import { overHttp1 } from '../../../test/support/clients';
import { gate, logged, sleep, until } from '../../../test/support/helpers';

test('a plain node:http server follows the same rule', async () => {
  const [log, proceed] = [[], gate()];
  const container = new ContainerBuilder().add('work', logged(log, 'work', 'scoped')).build();
  const inScope = requestScopes(container, { ambient: true });
  const server = createServer((request, response) => {
    const handled = inScope(request, response, async (scope) => {
      response.end(`${scope.get('work').name} ${currentScope() === scope}`);
      await proceed;
      throw new Error('late');
    });
    handled.catch((error) => log.push(error.message));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const call = () => overHttp1(server.address().port, { path: '/' }).response;

  expect((await call()).body).toBe('work true');
  const ending = container.dispose();
  expect((await call()).status).toBe(503);
  await sleep(10);
  proceed.open();
  await ending;
  server.close();
  expect(log).toEqual(['late', 'work']);
});

test('a hand-made response that emits nothing ends its scope, and keeps its spies', async () => {
  const log = [];
  const container = new ContainerBuilder().add('work', logged(log, 'work', 'scoped')).build();
  const response = { on() {}, end: jest.fn() };
  await requestScopes(container, { graceMs: 600_000 })({}, response, (scope) =>
    response.end(scope.get('work').name),
  );
  await until(() => log.length === 1);
  expect(response.end).toHaveBeenCalledWith('work');
});
