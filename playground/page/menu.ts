import { button, byId } from './dom.ts';

export interface MenuItem {
  readonly contents: readonly (Node | string)[];
  choose(): void;
}

const MARGIN = 8;

/** Fills a popover each time that its button opens it, and places it under that button. */
export function offerMenu(id: string, itemsOf: () => readonly MenuItem[]): void {
  const menu = byId(`${id}-menu`);
  menu.addEventListener('beforetoggle', ({ newState }) => {
    if (newState !== 'open') return;
    const choices = itemsOf().map(({ contents, choose }) => {
      const chosen = (): void => {
        menu.hidePopover();
        choose();
      };
      return button('item', chosen, ...contents);
    });
    menu.replaceChildren(...choices);
    const { bottom, left } = byId(id).getBoundingClientRect();
    const width = Number.parseFloat(getComputedStyle(menu).width);
    menu.style.top = `${bottom + scrollY + 4}px`;
    menu.style.left = `${Math.max(0, Math.min(left, innerWidth - width - MARGIN))}px`;
  });
}
