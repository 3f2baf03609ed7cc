// How generated code shares scoped instances: it finds or opens its row in the store, and for each
// service reads its place. If that is `FREE` it makes the instance, and if another symbol, asks the store.
import { findCell } from '../storage/cache.js';
import { ELSEWHERE, FIRST_PLACE, FREE, Layout, placeOf, TAKEN, type Row } from '../storage/rows.js';
import type { Maker } from '../storage/source.js';
import type { Store } from '../storage/store.js';
import { isReady } from './cells.js';

/** Rows are searched, so a scope that runs many functions gives the later ones none. */
const MAX_ROWS = 8;

function find(store: Store, layout: Layout): Row | undefined {
  let row = store.newestRow;
  for (let count = 1; row !== undefined && row[0] !== layout; row = row[1]) {
    if (count++ === MAX_ROWS) return layout.closed;
  }
  return row;
}

/** `row` is new, and all its places are `FREE`. Returns the row to use. */
function open(store: Store, row: Row): Row {
  const layout = row[0];
  // The container has no scoped services, and what a long-lived owner has must be counted.
  if (store.extras?.tenure !== undefined) return layout.closed;
  if ((store.bits & layout.bits) !== 0) takeOver(store, row);
  store.bits |= layout.bits;
  row[1] = store.newestRow;
  return (store.newestRow = row);
}

function takeOver(store: Store, row: Row): void {
  const { services } = row[0];
  for (let i = 0; i < services.length; i++) {
    const source = services[i]!;
    if ((store.bits & source.bit) !== 0) row[FIRST_PLACE + i] = handOver(store, source);
  }
}

/** What a service's place in a new row starts with. */
function handOver(store: Store, source: Maker): unknown {
  const cell = findCell(store, source);
  if (cell !== undefined) return isReady(cell) ? cell.value : ELSEWHERE;
  const place = placeOf(store.newestRow, source);
  if (place === undefined) return FREE;
  const [row, index] = place;
  const value = row[index];
  if (value === FREE) row[index] = ELSEWHERE;
  return value === TAKEN ? ELSEWHERE : value;
}

export const rows = { Layout, FIRST_PLACE, FREE, TAKEN, find, open };
