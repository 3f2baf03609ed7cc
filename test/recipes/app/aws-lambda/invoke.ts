// Calls a handler as Lambda does, and prints what had happened by the time that each call returned.
import { logs } from './orders.js';

const { handler } = await import(`./${process.argv[2]}.js`);

async function invoke(id: string) {
  const event = {
    version: '2.0',
    rawPath: `/orders/${id}`,
    rawQueryString: '',
    headers: {},
    requestContext: { http: { method: 'GET', sourceIp: '127.0.0.1' } },
  };
  const { statusCode } = await handler(event, {});
  return { status: statusCode, log: [...logs[id]] };
}

console.log(JSON.stringify(await Promise.all(['a', 'b', 'bad'].map(invoke))));
