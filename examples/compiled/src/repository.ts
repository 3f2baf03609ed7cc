export class Repository<T> {
  private readonly rows: T[] = [];

  get count(): number {
    return this.rows.length;
  }

  save(row: T): void {
    this.rows.push(row);
  }
}
