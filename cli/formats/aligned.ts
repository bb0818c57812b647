import stringWidth from 'string-width';
import { escapeControls } from '../control-characters.ts';
import { type Grid, isNumeric, textOf } from './grid.ts';

/** A boxed table for people to read. */
export function* tableLines(grid: Grid): Iterable<string> {
  const { header, body, widths } = align(grid, escapeControls, 1);
  const rule = (left: string, middle: string, right: string) =>
    `${left}${widths.map((width) => '─'.repeat(width + 2)).join(middle)}${right}`;
  yield rule('┌', '┬', '┐');
  yield between('│', header);
  yield rule('├', '┼', '┤');
  for (const cells of body) yield between('│', cells);
  yield rule('└', '┴', '┘');
}

/** A table in GitHub's Markdown, where data never turns into markup. */
export function* markdownLines(grid: Grid): Iterable<string> {
  const { header, body, widths } = align(grid, escapeMarkdown, 3);
  const rules = grid.columns.map((column, i) => (isNumeric(column) ? ':' : '').padStart(widths[i], '-'));
  for (const cells of [header, rules, ...body]) yield between('|', cells);
}

/** An underscore inside a word is no markup, and column names are full of them. */
const MARKUP = /[\\|`*~[\]<>&]|(?<![a-z\d])_|_(?![a-z\d])/gi;

const escapeMarkdown = (text: string): string => escapeControls(text.replace(MARKUP, '\\$&'));

const between = (bar: string, cells: readonly string[]): string => `${bar} ${cells.join(` ${bar} `)} ${bar}`;

/** Pads every cell to its column's width on a terminal: numbers to the right, all else to the left. */
function align({ columns, rows }: Grid, escapeText: (text: string) => string, leastWidth: number) {
  const texts = [
    columns.map(({ name }) => escapeText(name)),
    ...rows.map((row) => row.map((value, i) => (value === null ? 'NULL' : escapeText(textOf(value, columns[i]))))),
  ];
  const widths = columns.map((_, i) => texts.reduce((most, row) => Math.max(most, stringWidth(row[i])), leastWidth));
  const numeric = columns.map(isNumeric);
  const [header, ...body] = texts.map((row) =>
    row.map((text, i) => {
      const padding = ' '.repeat(widths[i] - stringWidth(text));
      return numeric[i] ? padding + text : text + padding;
    }),
  );
  return { header, body, widths };
}
