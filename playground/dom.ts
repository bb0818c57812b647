/** The page's element with an id. */
export function byId<T extends HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

/** Makes an element. A string becomes a text node: nothing on the page is ever parsed as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: readonly (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

/** A line of text that may be cut short, and shows in full under the pointer. */
export const clipped = (className: string, text: string): HTMLElement =>
  Object.assign(element('span', `clipped ${className}`, text), { title: text });

/** A bar that is filled to a share of its length. The figure that it shows always stands beside it. */
export function meter(className: string, share: number): HTMLElement {
  const fill = element('span', 'fill');
  fill.style.width = `${100 * Math.min(share || 0, 1)}%`;
  return element('span', `meter ${className}`, fill);
}

/** What a panel says while it has nothing to show. */
export const placeholder = (text: string): HTMLElement => element('p', 'placeholder', text);
