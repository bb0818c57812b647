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

/** A button that does something. */
export const button = (className: string, onclick: () => void, ...children: readonly (Node | string)[]) =>
  Object.assign(element('button', className, ...children), { type: 'button', onclick });

/** A button that shows only a sign, and says under the pointer what it does. */
export const signButton = (sign: string, label: string, onclick: () => void): HTMLButtonElement =>
  Object.assign(button('sign', onclick, sign), { title: label, ariaLabel: label });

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
