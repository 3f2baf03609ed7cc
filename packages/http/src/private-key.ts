/** The symbol under which Fastify keeps something that it has no API for, unless it has moved it. */
export const privateKey = (holder: object, description: string): symbol | undefined =>
  Object.getOwnPropertySymbols(holder).find((key) => key.description === description);
