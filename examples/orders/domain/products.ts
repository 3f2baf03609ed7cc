import { Injectable } from 'tenon-di';
import { UnitOfWork } from '../database/unit-of-work.js';

export interface Product {
  id: string;
  name: string;
  stock: number;
}

@Injectable()
export class ProductRepository {
  constructor(private readonly work: UnitOfWork) {}

  list(): Promise<Product[]> {
    return this.work.query('select id, name, stock from products order by id');
  }

  async find(id: string): Promise<Product | undefined> {
    const sql = 'select id, name, stock from products where id = $1';
    return (await this.work.query<Product>(sql, [id]))[0];
  }

  /** False if there is too little. One statement checks and takes, so no two orders get one item. */
  async take(id: string, quantity: number): Promise<boolean> {
    const sql = 'update products set stock = stock - $2 where id = $1 and stock >= $2 returning id';
    return (await this.work.query(sql, [id, quantity])).length > 0;
  }
}
