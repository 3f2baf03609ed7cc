// How lifetimes and dependency forms look, in every format.
import { lifetimeOf, type Graph, type Service } from './graph.js';

export interface Colours {
  readonly fill: string;
  readonly stroke: string;
}

export const FAULT = '#d1242f';
const DOUBT = '#bf8700';

/** The border of each service that is to be changed. A problem outweighs a warning. */
export const bordersOf = ({ problems, warnings }: Graph): Map<string | undefined, string> =>
  new Map([
    ...warnings.map(({ culprit }) => [culprit, DOUBT] as const),
    ...problems.map(({ culprit }) => [culprit, FAULT] as const),
  ]);

const COLOURS = new Map<string, Colours>([
  ['singleton', { fill: '#dbeafe', stroke: '#2563eb' }],
  ['scopedTo', { fill: '#ede4fd', stroke: '#7c3aed' }],
  ['scoped', { fill: '#d5f5e0', stroke: '#15803d' }],
  ['perResolution', { fill: '#fef0c7', stroke: '#b45309' }],
  ['transient', { fill: '#f3f5f7', stroke: '#788594' }],
  ['argument', { fill: '#fce7f3', stroke: '#be185d' }],
  ['missing', { fill: '#ffffff', stroke: FAULT }],
]);
const CUSTOM: Colours = { fill: '#cff5f7', stroke: '#0e7490' };

export const coloursOf = (service: Service): Colours =>
  COLOURS.get(lifetimeOf(service).replace(/\(.*/s, '')) ?? CUSTOM;

/** Dash patterns, by the outermost form. */
export const DASHES: Readonly<Record<string, string>> = {
  optional: '1.5 4',
  lazy: '5 4',
  factory: '11 4',
  asyncFactory: '11 4 2 4',
  current: '2 3 2 8',
  owned: '18 3',
  marked: '1 7',
};
