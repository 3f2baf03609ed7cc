import { Injectable } from 'tenon-di';
import { UnitOfWork } from '../database/unit-of-work.js';

export interface Order {
  id: number;
  productId: string;
  quantity: number;
}

const COLUMNS = 'id, product_id as "productId", quantity';

@Injectable()
export class OrderRepository {
  constructor(private readonly work: UnitOfWork) {}

  list(): Promise<Order[]> {
    return this.work.query(`select ${COLUMNS} from orders order by id`);
  }

  async add(productId: string, quantity: number): Promise<Order> {
    const sql = `insert into orders (product_id, quantity) values ($1, $2) returning ${COLUMNS}`;
    const [order] = await this.work.query<Order>(sql, [productId, quantity]);
    return order;
  }
}
