// A singleton that reads the current request, in a handler and in its stream.
import { Hono } from 'hono';
import { stream } from 'hono/streaming';
import { ContainerBuilder } from 'tenon-di';
import { current } from 'tenon-di/ambient';
import { CONTEXT, inject, streaming, tenonHono } from 'tenon-di/hono';

const container = new ContainerBuilder()
  .add('path', {
    useFactory: (context) => () => context().req.path,
    deps: [current(CONTEXT)],
    lifetime: 'singleton',
  })
  .build();

export const { fetch } = new Hono()
  .use(tenonHono(container, { ambient: true }))
  .get('*', inject({ path: 'path' }), (c) => {
    const first = c.var.path();
    return stream(
      c,
      streaming(c, async (out) => {
        await out.sleep(20);
        await out.write(first + c.var.path());
      }),
    );
  });
