// What a drawing holds (a scene), and where its parts go (a layout).
import type { Link, Service } from '../src/graph.js';

/** What a profile says of a service. */
export interface Highlight {
  readonly kind: 'failed' | 'unfinished' | 'critical';
  readonly note: string;
}

/** A service, or a closed group of them. */
export interface Item {
  readonly id: string;
  readonly name: string;
  readonly caption: string;
  readonly isGroup: boolean;
  readonly services: readonly Service[];
  readonly highlight?: Highlight['kind'] | undefined;
}

/** To or from a group, it stands for `count` links. */
export interface Edge extends Link {
  readonly count?: number;
  /** Whether a crowded drawing leaves it out until one of its ends is pointed at. */
  readonly isMinor?: boolean;
}

/** Items that stand together under a title. */
export interface Band {
  readonly title: string;
  readonly items: readonly Item[];
  readonly isFramed?: boolean;
  /** Whether it takes more columns than it needs, for the links within it to run across. */
  readonly isSpread?: boolean;
  /** Whether it stays one column wide, however much room there is. */
  readonly isNarrow?: boolean;
}

export interface Scene {
  /** From left to right. */
  readonly bands: readonly Band[];
  readonly edges: readonly Edge[];
}

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

/** `x` and `y` are its centre. */
export interface Box extends Point, Size {}

/** Where a link starts, bends and ends, and where its label goes. */
export interface Route {
  readonly points: Point[];
  readonly label?: Point | undefined;
  /** Whether it is one curve, of which the two middle points are the controls. */
  readonly isArc?: boolean;
}

/** The room of a band, and which of its items are in it. */
export interface Area extends Box {
  readonly band: Band;
  readonly page: number;
  readonly perPage: number;
}

export interface Layout {
  readonly boxes: ReadonlyMap<Item, Box>;
  readonly routes: ReadonlyMap<Edge, Route>;
  readonly areas: readonly Area[];
  /** Whether minor links are left out until their item is pointed at. */
  readonly hidesMinor?: boolean;
  /** Whether links are so many that they are faint until their item is pointed at. */
  readonly isCrowded: boolean;
}

export function boundsOf(boxes: readonly Box[]): Box {
  const span = (axis: keyof Point, size: keyof Size): [centre: number, length: number] => {
    const low = Math.min(...boxes.map((box) => box[axis] - box[size] / 2));
    const high = Math.max(...boxes.map((box) => box[axis] + box[size] / 2));
    return boxes.length === 0 ? [0, 0] : [(low + high) / 2, high - low];
  };
  const [[x, width], [y, height]] = [span('x', 'width'), span('y', 'height')];
  return { x, y, width, height };
}
