// Clients that can hang up. Each returns { response, firstChunk, hangUp }.
import http from 'node:http';
import http2 from 'node:http2';
import { gate } from './helpers';

function exchange(start) {
  const [response, firstChunk] = [gate(), gate()];
  const read = (stream, status, headers) => {
    const chunks = [];
    stream.on('data', (chunk) => (chunks.push(chunk), firstChunk.open()));
    stream.on('end', () =>
      response.open({ status, headers, body: Buffer.concat(chunks).toString('latin1') }),
    );
    stream.on('error', cutOff);
  };
  const cutOff = () => response.open({ status: 'cut off' });
  return { response, firstChunk, hangUp: start(read, cutOff) };
}

const headersOf = ({ body, headers }) => ({
  ...(body && { 'content-type': 'application/json' }),
  ...headers,
});
const methodOf = ({ body, method }) => method ?? (body ? 'POST' : 'GET');

export const overHttp1 = (port, options) =>
  exchange((read, cutOff) => {
    const request = http.request({
      host: '127.0.0.1',
      port,
      path: options.path,
      method: methodOf(options),
      headers: headersOf(options),
      agent: false,
    });
    request
      .on('response', (response) => read(response, response.statusCode, response.headers))
      .on('error', cutOff);
    request[options.unfinished ? 'write' : 'end'](options.body);
    return () => request.destroy();
  });

export const overHttp2 = (port, options) =>
  exchange((read, cutOff) => {
    const session = http2.connect(`http://127.0.0.1:${port}`).on('error', cutOff);
    const stream = session.request({
      ':path': options.path,
      ':method': methodOf(options),
      ...headersOf(options),
    });
    stream
      .on('response', (headers) => read(stream, headers[':status'], headers))
      .on('error', cutOff);
    stream.on('close', () => (cutOff(), session.close()));
    if (options.body) stream[options.unfinished ? 'write' : 'end'](options.body);
    return () => stream.close(http2.constants.NGHTTP2_CANCEL);
  });

export const byInjection = (app, options, hangUp) =>
  exchange((read, cutOff) => {
    app
      .inject({
        url: options.path,
        method: methodOf(options),
        headers: headersOf(options),
        payload: options.body,
        payloadAsStream: true,
      })
      .then((response) => read(response.stream(), response.statusCode, response.headers), cutOff);
    return hangUp;
  });
