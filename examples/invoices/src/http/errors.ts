import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';

/** Tells the client of its own mistakes. Any other failure goes to the log, and not to the client. */
export function sendError(err: FastifyError, request: FastifyRequest, reply: FastifyReply): void {
  const status = err.statusCode ?? 500;
  if (err instanceof z.ZodError) {
    reply.code(400).send({ error: z.prettifyError(err) });
  } else if (status < 500) {
    if (status === 401) reply.header('www-authenticate', 'Bearer');
    reply.code(status).send({ error: err.message });
  } else {
    // If the look-up of the user has failed, there is no scope to give the line its id.
    request.log.error({ err, requestId: request.id }, 'request failed');
    reply.code(500).send({ error: `Request ${request.id} failed.` });
  }
}
