// How each kind of body ends a scope on real servers is in test/runtimes.
import { ContainerBuilder } from 'tenon-di';
import { currentScope } from 'tenon-di/ambient';
import { ABORT_SIGNAL, REQUEST, requestScopes } from 'tenon-di/fetch';
import { ABORT_SIGNAL as ON_NODE } from 'tenon-di/http';
import { gate, logged, settle, thrownBy, until } from '../../../test/support/helpers';

const PATIENT = { graceMs: 600_000 };
const bytes = (text) => new TextEncoder().encode(text);
const request = (init) => new Request('http://localhost/', init);

let log, builder, container;
beforeEach(() => {
  log = [];
  builder = new ContainerBuilder().add('work', logged(log, 'disposed', 'scoped'));
  container = builder.build();
});
afterEach(() => container.dispose({ timeoutMs: 0 }).catch(() => {}));

/** Answers one request that uses its scoped service. */
const answer = (respond, options = PATIENT, given = request(), context = undefined) =>
  requestScopes(container, options)(given, (scope) => (scope.get('work'), respond(scope)), context);
const disposed = () => until(() => log.includes('disposed'));

/** A body that gives `a`, and then `b` once `proceed` opens. */
const slowBody = (proceed, onPull = () => {}) =>
  new ReadableStream({
    start: (controller) => controller.enqueue(bytes('a')),
    async pull(controller) {
      await proceed;
      onPull();
      controller.enqueue(bytes('b'));
      controller.close();
    },
  });

test('a scope is named request, and has the request and the signal of the other adapters', async () => {
  const given = request();
  let seen;
  const response = await answer(
    (scope) => {
      seen = [scope.name, scope.get(REQUEST) === given, scope.get(ON_NODE).aborted];
      return new Response('ok', {
        status: 202,
        statusText: 'Taken',
        headers: [
          ['set-cookie', 'a=1'],
          ['set-cookie', 'b=2'],
        ],
      });
    },
    PATIENT,
    given,
  );
  expect([...seen, ABORT_SIGNAL === ON_NODE]).toEqual(['request', true, false, true]);
  // Nobody has read the body.
  await disposed();
  expect([
    response.status,
    response.statusText,
    response.headers.getSetCookie(),
    await response.text(),
  ]).toEqual([202, 'Taken', ['a=1', 'b=2'], 'ok']);
});

test('a handler that throws, or returns nothing, ends its scope', async () => {
  await expect(answer(() => Promise.reject(new Error('No.')))).rejects.toThrow('No.');
  expect(await answer(() => undefined)).toBeUndefined();
  await until(() => log.length === 2);
});

test('a stream that is always ready is passed on whole, and read only as the server reads', async () => {
  let pulls = 0;
  const body = new ReadableStream({
    pull: (controller) =>
      ++pulls > 100 ? controller.close() : controller.enqueue(bytes(`${pulls} `)),
  });
  const response = await answer(() => new Response(body));
  await settle();
  expect([pulls < 20, log]).toEqual([true, []]);
  expect(await response.text()).toBe(Array.from({ length: 100 }, (_, i) => `${i + 1} `).join(''));
  await disposed();
});

test('a body that fails at once fails for its reader', async () => {
  const body = new ReadableStream({ pull: (controller) => controller.error(new Error('Broken.')) });
  const response = await answer(() => new Response(body), { graceMs: 1 });
  await expect(response.text()).rejects.toThrow('Broken.');
  await disposed();
});

test('a body that was cancelled as unread fails for a late reader, and does not look whole', async () => {
  const response = await answer(() => new Response(slowBody(gate())), { graceMs: 1 });
  await disposed();
  await expect(response.text()).rejects.toThrow(/not read within 1000 ms/);
});

test('with graceMs 0, a server still has time to begin a body', async () => {
  const proceed = gate();
  const response = await answer(() => new Response(slowBody(proceed)), { graceMs: 0 });
  await new Promise((resolve) => setTimeout(resolve, 10));
  proceed.open();
  expect(await response.text()).toBe('ab');
});

test('ABORT_SIGNAL is aborted already if the client left before it was asked for', async () => {
  const given = request({ signal: AbortSignal.abort() });
  const response = await answer(
    (scope) => Response.json(scope.get(ABORT_SIGNAL).aborted),
    PATIENT,
    given,
  );
  expect(await response.json()).toBe(true);
  await disposed();
});

test("with ambient, the handler and its body's pull have the request's scope", async () => {
  const seen = [];
  let pulls = 0;
  const response = await answer(
    (scope) => {
      seen.push(currentScope() === scope);
      const pull = (controller) => {
        seen.push(currentScope() === scope);
        return ++pulls < 30 ? controller.enqueue(bytes('a')) : controller.close();
      };
      return new Response(new ReadableStream({ pull }, { highWaterMark: 0 }));
    },
    { ambient: true },
  );
  await response.text();
  expect(seen).toEqual(Array(31).fill(true));
});

test('a disposal waits for a stream, and new requests get 503', async () => {
  const proceed = gate();
  const response = await answer(() => new Response(slowBody(proceed, () => log.push('pulled'))));
  const [text, over] = [response.text(), container.dispose()];
  expect((await answer(() => new Response())).status).toBe(503);
  proceed.open();
  await over;
  expect([await text, log]).toEqual(['ab', ['pulled', 'disposed']]);
});

test('createScope and onError get the request', async () => {
  const failure = new Error('Not closed.');
  container = builder
    .replace('work', {
      useFactory: () => ({}),
      lifetime: 'scoped',
      dispose: () => Promise.reject(failure),
    })
    .build();
  const [given, reported] = [request({ headers: { tenant: 'acme' } }), gate()];
  const options = {
    createScope: ({ headers }) => container.createScope({ name: headers.get('tenant') }),
    onError: ({ message }, from) => reported.open([message, from === given]),
  };
  expect(await (await answer(({ name }) => new Response(name), options, given)).text()).toBe(
    'acme',
  );
  expect(await reported).toEqual([expect.stringContaining(failure.message), true]);
});

test('waitUntil is called at the start, and waits for the disposers and a singleton, but for no other request', async () => {
  const [closing, connecting, stuck] = [gate(), gate(), gate()];
  container = builder
    .replace('work', { useFactory: () => ({}), lifetime: 'scoped', dispose: () => closing })
    .add('pool', { useAsyncFactory: () => connecting, lifetime: 'singleton' })
    .add('stuck', { useAsyncFactory: () => stuck, lifetime: 'scoped' })
    .build();
  void answer((scope) => scope.getAsync('stuck'));
  const context = {
    waitUntil: (promise) => (log.push('given'), promise.then(() => log.push('over'))),
  };
  await answer(
    () => (log.push('handled'), container.getAsync('pool'), new Response()),
    PATIENT,
    request(),
    context,
  );
  for (const step of [closing, connecting]) {
    await settle();
    expect(log).toEqual(['given', 'handled']);
    step.open({});
  }
  await until(() => log.includes('over'));
  stuck.open({});
});

test('it refuses what is no container, and an unknown option', () => {
  expect(thrownBy(() => requestScopes(builder)).code).toBe('INVALID_ARGUMENT');
  expect(thrownBy(() => requestScopes(container, { grace: 1 })).code).toBe('INVALID_ARGUMENT');
});
