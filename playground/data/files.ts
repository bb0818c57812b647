import { button, byId, clipped, element, signButton } from '../page/dom.ts';

export interface FileActions {
  query(name: string): void;
  download(name: string): void;
  remove(name: string): void;
}

/** Lists the files that SQL can name: those that were opened, and those that `COPY … TO` has written. */
export function showFiles(opened: readonly string[], written: readonly string[], actions: FileActions): void {
  const line = (name: string, ...rest: HTMLElement[]) =>
    element(
      'div',
      'line',
      button('link', () => actions.query(name), clipped('', name)),
      ...rest,
    );
  const lines = [
    ...opened.map((name) => line(name, element('span', 'hint', 'until reload'))),
    ...written.map((name) =>
      line(
        name,
        signButton('↓', `Download ${name}`, () => actions.download(name)),
        signButton('×', `Delete ${name}`, () => actions.remove(name)),
      ),
    ),
  ];
  byId('files').replaceChildren(...(lines.length > 0 ? [element('h3', 'hint', 'Files'), ...lines] : []));
}
