// Further panels, which stand under the drawing of a page that has data for them.
import { byId, html } from './dom.js';
import { mountProfile } from './profile.js';
import type { Highlight } from './scene.js';

/** What a panel can do with the rest of the page. */
export interface Host {
  /** Shows the service with this id, if the graph has it. */
  readonly select: (id: string) => void;
  /** The listener gets the id of the service that is shown from then on, or `undefined`. */
  readonly onSelect: (listener: (id: string | undefined) => void) => void;
  /** Marks these services in the drawing and brings them into view, the first above all. */
  readonly highlight: (byId: ReadonlyMap<string, Highlight>) => void;
}

/** Fills `element`. Each panel states the type of its own `data`. */
type Mount = (element: HTMLElement, data: never, host: Host) => void;

/** By the name of their data in the `extras` of `toHtml`. */
const PANELS: Readonly<Record<string, Mount>> = { profile: mountProfile };

export function mountExtras(extras: Readonly<Record<string, unknown>>, host: Host): void {
  for (const [name, mount] of Object.entries(PANELS)) {
    if (extras[name] === undefined) continue;
    const element = byId('extras').appendChild(html('section', { id: name }));
    mount(element, extras[name] as never, host);
  }
}
