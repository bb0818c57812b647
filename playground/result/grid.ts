import { isNumeric } from '../../runtime/api/results/display.ts';
import type { ResultColumn, Value } from '../../runtime/index.ts';
import { button, element } from '../page/dom.ts';
import { whole } from '../page/figures.ts';
import { shownText } from './cell-text.ts';
import type { HeldResult } from './held-result.ts';
import { unfolds } from './value-tree.ts';

/** As in styles/result.css. */
const [HEAD_PIXELS, ROW_PIXELS] = [40, 24];

/** Browsers cap an element's height. Beyond this, a pixel of scrolling stands for more than a pixel of rows. */
const MAX_PIXELS = 8_000_000;

/** A longer text is cut short, and has a button that shows it whole. */
const SHOWN_LENGTH = 48;

/** Draws only the rows in view, in a table that stays put while a tall, empty element scrolls behind it. */
export class Grid {
  readonly view = element('div', 'grid');
  readonly #track = element('div', 'track');
  readonly #body = element('tbody', '');
  readonly #heads: HTMLElement[];
  /** For each column of numbers, the most characters from the point on that have been seen. */
  readonly #fractions: (number | undefined)[];
  readonly #resizes = new ResizeObserver(() => this.#moveTo(this.#first));
  #first = 0;
  #scrollTop = 0;

  constructor(
    private readonly result: HeldResult,
    private readonly onInspect: (value: Value, column: ResultColumn, row: number) => void,
  ) {
    const { columns, rowCount } = result;
    this.#fractions = columns.map((column) => (isNumeric(column) ? 0 : undefined));
    this.#heads = columns.map((column) => {
      const head = element('th', isNumeric(column) ? 'number' : '', column.name, element('small', '', column.type));
      return Object.assign(head, { title: `${column.name} ${column.type}` });
    });
    const table = element('table', '', element('thead', '', element('tr', '', ...this.#heads)), this.#body);
    table.ariaRowCount = String(rowCount + 1);
    this.#track.append(table);
    this.view.append(this.#track);
    this.view.style.setProperty('--number-width', `${whole(rowCount).length}ch`);
    Object.assign(this.view, { tabIndex: 0, role: 'region', ariaLabel: 'Rows' });
    this.view.onscroll = () => this.#follow();
    this.view.onkeydown = (event) => this.#press(event);
    this.view.addEventListener('wheel', (event) => this.#turn(event), { passive: false });
    this.#resizes.observe(this.view);
  }

  close(): void {
    this.#resizes.disconnect();
  }

  get #rowsInView(): number {
    return Math.max(1, Math.floor((this.view.clientHeight - HEAD_PIXELS) / ROW_PIXELS));
  }

  /** The first row in view when the grid is scrolled to its end. */
  get #lastFirst(): number {
    return Math.max(0, this.result.heldRows - this.#rowsInView);
  }

  get #pixelsPerRow(): number {
    return Math.min(ROW_PIXELS, MAX_PIXELS / this.#lastFirst);
  }

  #moveTo(first: number): void {
    this.#first = Math.max(0, Math.min(first, this.#lastFirst));
    this.#track.style.height = `${this.view.clientHeight + this.#lastFirst * this.#pixelsPerRow}px`;
    this.#draw();
    this.view.scrollTop = this.#first * this.#pixelsPerRow;
    this.#scrollTop = this.view.scrollTop;
  }

  #follow(): void {
    const { scrollTop, scrollHeight, clientHeight } = this.view;
    if (scrollTop === this.#scrollTop) return;
    this.#scrollTop = scrollTop;
    const isAtEnd = scrollTop + clientHeight >= scrollHeight - 1;
    this.#first = isAtEnd ? this.#lastFirst : Math.max(0, Math.min(scrollTop / this.#pixelsPerRow, this.#lastFirst));
    this.#draw();
  }

  #press(event: KeyboardEvent): void {
    const page = this.#rowsInView;
    const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: Infinity, Home: -Infinity };
    const step = new Map(Object.entries(steps)).get(event.key);
    if (step === undefined) return;
    event.preventDefault();
    this.view.focus();
    this.#moveTo(this.#first + step);
  }

  /** Where the height is capped, the browser's own scrolling would skip rows. */
  #turn(event: WheelEvent): void {
    if (this.#pixelsPerRow === ROW_PIXELS || event.ctrlKey || event.shiftKey) return;
    event.preventDefault();
    this.view.scrollLeft += event.deltaX;
    this.#moveTo(this.#first + event.deltaY / ROW_PIXELS);
  }

  #draw(): void {
    const first = Math.round(this.#first);
    const rows = this.result.slice(first, first + this.#rowsInView + 1);
    const cells = this.result.columns.map((_, at) => this.#cellsOf(rows, at, first));
    const lines = rows.map((_, row) => {
      const line = element('tr', (first + row) % 2 ? 'even' : '', ...cells.map((column) => column[row]));
      line.dataset.row = whole(first + row + 1);
      line.ariaRowIndex = String(first + row + 2);
      return line;
    });
    this.#body.replaceChildren(...lines);
    // Columns only ever widen, so that they do not jitter.
    const widths = this.#heads.map((head) => head.getBoundingClientRect().width);
    for (const [at, head] of this.#heads.entries()) head.style.minWidth = `${widths[at]}px`;
  }

  /** Numbers are padded on the right, so that their points stand under each other. */
  #cellsOf(rows: readonly Value[][], at: number, first: number): HTMLElement[] {
    const column = this.result.columns[at];
    const texts = rows.map((row) => shownText(row[at], column));
    const seen = this.#fractions[at];
    const fraction = seen === undefined ? undefined : Math.max(seen, ...texts.map(fractionOf));
    this.#fractions[at] = fraction;
    return texts.map((text, row) => {
      const value = rows[row][at];
      const inspect = () => this.onInspect(value, column, first + row);
      const hasMore = unfolds(value) || (fraction === undefined && (text.length > SHOWN_LENGTH || text.includes('↵')));
      const content = value === null ? element('i', 'hint', text) : hasMore ? button('unfold', inspect, text) : text;
      const cell = Object.assign(element('td', fraction === undefined ? '' : 'number', content), {
        ondblclick: inspect,
      });
      if (fraction) cell.style.setProperty('--pad', `${fraction - fractionOf(text)}ch`);
      return cell;
    });
  }
}

const fractionOf = (number: string): number => /[.e].*\d$/.exec(number)?.[0].length ?? 0;
