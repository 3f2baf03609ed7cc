// A row has the places of all the scoped services that one generated function makes, in one array.
// That costs a request far less than a cell for each. A service has at most one place that is not
// `ELSEWHERE`, in a row or in a cell, and copies of it only once it is made.
import type { Maker } from './source.js';

// What a place holds while it has no instance. All are symbols, which one test tells from most instances.
/** Nobody has made it. Whoever is to do so puts `TAKEN` here, and then the instance. */
export const FREE = Symbol('free');
export const TAKEN = Symbol('taken');
/** Ask the store. */
export const ELSEWHERE = Symbol('elsewhere');

export type Row = [layout: Layout, older: Row | undefined, ...places: unknown[]];
export const FIRST_PLACE = 2;

/** Which service has which place. */
export class Layout {
  readonly services: readonly Maker[];
  readonly bits: number;
  /** The row for a store that takes none. Nothing is written to it. */
  readonly closed: Row;

  constructor(services: readonly Maker[]) {
    this.services = services;
    this.bits = services.reduce((bits, { bit }) => bits | bit, 0);
    this.closed = [this, undefined, ...services.map(() => ELSEWHERE)];
  }
}

/** The row that answers for a service, with the index of its place. */
export function placeOf(newest: Row | undefined, source: Maker): [Row, number] | undefined {
  for (let row = newest; row !== undefined; row = row[1]) {
    const index = FIRST_PLACE + row[0].services.indexOf(source);
    if (index >= FIRST_PLACE && row[index] !== ELSEWHERE) return [row, index];
  }
  return undefined;
}

export function* valuesInRows(newest: Row | undefined): Iterable<unknown> {
  for (let row = newest; row !== undefined; row = row[1]) yield* row.slice(FIRST_PLACE);
}

export function rowsHave(newest: Row | undefined, value: object): boolean {
  for (let row = newest; row !== undefined; row = row[1]) {
    if (row.includes(value)) return true;
  }
  return false;
}
