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
