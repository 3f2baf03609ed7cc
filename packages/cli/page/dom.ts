import { wordsOf } from './text.js';

type Child = Node | string;

function fill<E extends Element>(
  element: E,
  attributes: Record<string, string | number>,
  children: Child[],
): E {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  // A string becomes a text node, so no name is ever read as markup.
  element.append(...children);
  return element;
}

export const html = (
  tag: string,
  attributes: Record<string, string> = {},
  ...children: Child[]
): HTMLElement => fill(document.createElement(tag), attributes, children);

export const svg = (
  tag: string,
  attributes: Record<string, string | number> = {},
  ...children: Child[]
): SVGElement =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

export function button(className: string, onClick: () => void, ...children: Child[]): HTMLElement {
  const element = html('button', { class: className }, ...children);
  element.addEventListener('click', onClick);
  return element;
}

export const byId = (id: string): HTMLElement => document.getElementById(id)!;

/** Makes a part of the drawing work as a button does. */
export function pressable(element: SVGElement, onPress: () => void): SVGElement {
  fill(element, { role: 'button', tabindex: 0 }, []);
  element.addEventListener('click', (event) => {
    event.stopPropagation();
    onPress();
  });
  element.addEventListener('keydown', ({ key }) => {
    if (key === 'Enter' || key === ' ') onPress();
  });
  return element;
}

/** Text that wraps between the words of a long name. */
export const breakable = (text: string): Child[] =>
  wordsOf(text).flatMap((word, i) => (i === 0 ? word : [html('wbr'), word]));
