import type { FastifyReply, FastifyRequest } from 'fastify';
import { Injectable } from 'tenon-di';
import { z } from 'zod';
import { Draft, type Invoice } from './invoice.js';
import { Invoices, type BatchResult } from './invoices.js';

const invoiceNumber = z.coerce.number().pipe(z.int32().nonnegative());
const Params = z.object({ number: invoiceNumber });
const Page = z.object({ after: invoiceNumber.default(0) });
const Batch = z.object({
  drafts: z.array(Draft).min(1).max(50),
  allOrNothing: z.boolean().default(false),
});

@Injectable()
export class InvoicesController {
  constructor(private readonly invoices: Invoices) {}

  list(request: FastifyRequest): Promise<Invoice[]> {
    return this.invoices.list(Page.parse(request.query).after);
  }

  get(request: FastifyRequest): Promise<Invoice> {
    return this.invoices.get(Params.parse(request.params).number);
  }

  async issue(request: FastifyRequest, reply: FastifyReply): Promise<Invoice> {
    const invoice = await this.invoices.issue(Draft.parse(request.body));
    reply.code(201);
    return invoice;
  }

  issueBatch(request: FastifyRequest): Promise<BatchResult> {
    const { drafts, allOrNothing } = Batch.parse(request.body);
    return this.invoices.issueBatch(drafts, allOrNothing);
  }

  pay(request: FastifyRequest): Promise<Invoice> {
    return this.invoices.pay(Params.parse(request.params).number);
  }
}
