/** What the user is looking at. It is plain data, so that the browser's history can keep it. */
export type View =
  | { readonly kind: Overview }
  | { readonly kind: 'group'; readonly id: string }
  | { readonly kind: 'service'; readonly id: string; readonly isAlone?: boolean }
  | { readonly kind: 'finding'; readonly index: number }
  | { readonly kind: 'search'; readonly text: string };

export const OVERVIEWS = {
  chain: 'Chain',
  groups: 'Groups',
  key: 'Key services',
  all: 'All services',
};
export type Overview = keyof typeof OVERVIEWS;

/** For each band of a drawing, the page that it is turned to. */
export type Pages = readonly number[];
