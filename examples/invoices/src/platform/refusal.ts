/** A request that the service will not carry out. Its message is for the client. */
export class Refusal extends Error {
  constructor(
    readonly statusCode: 401 | 403 | 404 | 409,
    message: string,
  ) {
    super(message);
  }
}
