import { Injectable } from 'tenon-di';
import { UnitOfWork } from '../database/unit-of-work.js';
import { Logger } from '../logger.js';
import { OrderRepository, type Order } from './orders.js';
import { ProductRepository } from './products.js';
import { Refusal } from './refusal.js';

const MAX_INTEGER = 2 ** 31 - 1;

@Injectable()
export class Checkout {
  constructor(
    private readonly products: ProductRepository,
    private readonly orders: OrderRepository,
    private readonly work: UnitOfWork,
    private readonly log: Logger,
  ) {}

  /** `pay` is called once the stock is taken, and may throw to undo the order. */
  async place(body: unknown, pay?: () => Promise<void>): Promise<Order> {
    const { productId, quantity } = (body ?? {}) as Record<string, unknown>;
    if (
      typeof quantity !== 'number' ||
      !Number.isInteger(quantity) ||
      quantity < 1 ||
      quantity > MAX_INTEGER
    ) {
      throw new Refusal(400, `quantity must be a whole number from 1 to ${MAX_INTEGER}.`);
    }
    const isId = typeof productId === 'string' && /^[\w-]+$/.test(productId);
    const product = isId ? await this.products.find(productId) : undefined;
    if (product === undefined) throw new Refusal(400, 'productId must be the id of a product.');
    // Both repositories share the request's transaction. If this throws, disposal undoes the insert.
    const order = await this.orders.add(product.id, quantity);
    if (!(await this.products.take(product.id, quantity))) {
      if (product.stock === 0 || quantity === 1)
        throw new Refusal(409, `${product.name} is sold out.`);
      throw new Refusal(409, `There are fewer than ${quantity} of ${product.id} in stock.`);
    }
    await pay?.();
    await this.work.commit();
    this.log.info(`Order ${order.id} placed`);
    return order;
  }
}
