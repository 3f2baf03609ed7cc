// Where shared instances are kept: in slots, which are elements of small arrays called rows. A generated
// function takes one row for all its scoped services, which costs a request far less than one for each.
// Any other code takes a row of one slot. A service has one slot in a cache, in the first row that
// included it, and all code reads and writes that one.
import type { ServiceNode } from './graph.js';

// What a slot holds while it has no instance. One test for a symbol tells them from nearly all instances.
/** Whoever is to make the instance puts `MAKING` here, or its `AsyncCreation`, and then the instance. */
export const EMPTY = Symbol('empty');
/** A synchronous creation is on the stack. */
export const MAKING = Symbol('making');
/** This is not the service's slot: an older row has that. */
const ELSEWHERE = Symbol('elsewhere');

export type Row = [layout: Layout, older: Row | undefined, ...slots: unknown[]];
export const FIRST_SLOT = 2;

/** Which service has which slot of a row. */
export interface Layout {
  readonly services: readonly ServiceNode[];
  readonly bits: number;
}

export function layoutOf(services: readonly ServiceNode[]): Layout {
  let bits = 0;
  for (let i = 0; i < services.length; i++) bits |= bitOf(services[i]!);
  return { services, bits };
}

const bitOf = ({ id }: ServiceNode): number => 1 << (id % 30);

/** The instances of a scope, or those that one resolution shares. */
export interface Cache {
  /** The first rows, as a list from the newest. */
  rows: Row | undefined;
  rowCount: number;
  /** Once the list is full: the row of every service, those in the list too. */
  allRows: Map<ServiceNode, Row> | undefined;
  /** A Bloom filter: a service whose bit is not among these has no slot, and needs no search. */
  bits: number;
}

/** Up to this length, walking a list is faster than making and asking a Map. */
const LIST_LIMIT = 16;

export const newCache = (): Cache => ({
  rows: undefined,
  rowCount: 0,
  allRows: undefined,
  bits: 0,
});

export function clearCache(cache: Cache): void {
  cache.rows = cache.allRows = undefined;
}

export const indexIn = (row: Row, service: ServiceNode): number =>
  row.length === FIRST_SLOT + 1 ? FIRST_SLOT : FIRST_SLOT + row[0].services.indexOf(service);

/** The row that has a service's slot, if any has. */
export function findRow(cache: Cache, service: ServiceNode): Row | undefined {
  const bit = bitOf(service);
  if ((cache.bits & bit) === 0) return undefined;
  if (cache.allRows !== undefined) return cache.allRows.get(service);
  for (let row = cache.rows; row !== undefined; row = row[1]) {
    const { bits, services } = row[0];
    if ((bits & bit) === 0) continue;
    const index = services[0] === service ? 0 : services.indexOf(service);
    if (index >= 0 && row[FIRST_SLOT + index] !== ELSEWHERE) return row;
  }
  return undefined;
}

/** As `findRow`, and adds one if there is none. `layout` is that of the service alone. */
export function rowFor(cache: Cache, layout: Layout): Row {
  const found = (cache.bits & layout.bits) === 0 ? undefined : findRow(cache, layout.services[0]!);
  if (found !== undefined) return found;
  cache.bits |= layout.bits;
  if (cache.rowCount++ >= LIST_LIMIT) return addToMap(cache, layout);
  return (cache.rows = [layout, cache.rows, EMPTY]);
}

function addToMap(cache: Cache, layout: Layout): Row {
  // A literal of its own: V8 would learn from these that all rows live long, and put them in old space.
  const row: Row = [layout, undefined, EMPTY];
  (cache.allRows ??= toMap(cache)).set(layout.services[0]!, row);
  return row;
}

function toMap(cache: Cache): Map<ServiceNode, Row> {
  const map = new Map<ServiceNode, Row>();
  // From the newest, so that the oldest row of each service is the one that stays.
  for (let row = cache.rows; row !== undefined; row = row[1]) {
    for (const service of row[0].services) map.set(service, row);
  }
  return map;
}

/** For a generated function: the row that an earlier call of it took. */
export function rowOf(cache: Cache, layout: Layout): Row | undefined {
  let row = cache.rows;
  while (row !== undefined && row[0] !== layout) row = row[1];
  return row;
}

/** For a generated function: adds its new row, in which every slot is `EMPTY`. */
export function addRow(scope: Cache & { readonly parent: unknown }, row: Row): Row {
  // With no slot of its own, the function leaves its services to the closures. For the container, those refuse.
  if (scope.parent === undefined || scope.rowCount >= LIST_LIMIT)
    return row.fill(ELSEWHERE, FIRST_SLOT);
  if ((scope.bits & row[0].bits) !== 0) markElsewhere(scope, row);
  scope.bits |= row[0].bits;
  scope.rowCount++;
  row[1] = scope.rows;
  return (scope.rows = row);
}

function markElsewhere(cache: Cache, row: Row): void {
  const { services } = row[0];
  for (let i = 0; i < services.length; i++) {
    if (findRow(cache, services[i]!) !== undefined) row[FIRST_SLOT + i] = ELSEWHERE;
  }
}
