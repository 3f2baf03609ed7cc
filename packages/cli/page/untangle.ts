import type { Edge, Item, Point } from './scene.js';

/**
 * Deals the items to the cells, which fill columns of `rows` from the left. It starts from their
 * order, and swaps two for as long as that makes the links shorter or turns them to the right.
 */
export function untangle(
  items: readonly Item[],
  edges: readonly Edge[],
  rows: number,
  columns: number,
): (Item | undefined)[] {
  const cells = Array.from({ length: rows * columns }, (_, i) => items[i]);
  const places = new Map(items.map(({ id }, i) => [id, i]));
  const inner = edges.filter(({ from, to }) => places.has(from) && places.has(to));
  const touching = new Map(
    items.map((item) => [item, inner.filter(({ from, to }) => from === item.id || to === item.id)]),
  );
  const pointOf = (id: string): Point => {
    const place = places.get(id)!;
    return { x: Math.floor(place / rows), y: place % rows };
  };
  const costOf = ({ from, to }: Edge): number => {
    const [start, end] = [pointOf(from), pointOf(to)];
    const across = end.x - start.x;
    return Math.abs(end.y - start.y) ** 1.5 + (across > 0 ? 2 * across : 6 - 10 * across);
  };
  const costAt = (...indices: number[]): number =>
    [...new Set(indices.flatMap((i) => touching.get(cells[i]!) ?? []))].reduce(
      (total, edge) => total + costOf(edge),
      0,
    );
  const swap = (a: number, b: number): void => {
    [cells[a], cells[b]] = [cells[b], cells[a]];
    for (const i of [a, b]) if (cells[i]) places.set(cells[i].id, i);
  };
  for (let hasGained = true; hasGained;) {
    hasGained = false;
    for (let a = 0; a < cells.length; a++) {
      for (let b = 0; b < a; b++) {
        const before = costAt(a, b);
        swap(a, b);
        if (costAt(a, b) < before - 0.01) hasGained = true;
        else swap(a, b);
      }
    }
  }
  return cells;
}
