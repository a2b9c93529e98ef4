// Builds elements from code. Text only ever becomes a text node, so nothing from a model is read as markup.

export type Child = Node | string | false | undefined;
export type Attributes = Readonly<Record<string, string | number | boolean | undefined | ((event: never) => void)>>;

/** An attribute whose value is a function is a listener: `onclick`. False and undefined leave an attribute out. */
export function element<Result extends HTMLElement = HTMLElement>(
  tagAndClasses: string,
  attributes: Attributes = {},
  ...children: Child[]
): Result {
  const [tag, ...classes] = tagAndClasses.split('.');
  const created = document.createElement(tag);
  if (classes.length > 0) created.classList.add(...classes);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') created.addEventListener(name.slice(2), value as EventListener);
    else if (value !== undefined && value !== false) created.setAttribute(name, value === true ? '' : String(value));
  }
  fill(created, ...children);
  return created as Result;
}

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

export function svgElement(
  tag: string,
  attributes: Readonly<Record<string, string>>,
  ...children: Element[]
): SVGElement {
  const created = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) created.setAttribute(name, value);
  created.append(...children);
  return created;
}
