import { isNumeric, textOf } from '../../runtime/api/results/display.ts';
import type { TextStyle } from '../terminal/colours.ts';
import { escapeControls } from '../terminal/control-characters.ts';
import type { Grid } from './grid.ts';
import type { Measure } from './text-width.ts';

/** A name or a value, as text that is safe to print. */
export interface PrintedCell {
  readonly text: string;
  readonly style?: TextStyle;
}

/** A column's name and then its values, with the width that they take on a terminal. */
export interface TextColumn {
  readonly cells: readonly PrintedCell[];
  readonly width: number;
  readonly isNumeric: boolean;
}

type Painter = (style: TextStyle | undefined, text: string) => string;

const unpainted: Painter = (_, text) => text;

const NULL: PrintedCell = { text: 'NULL', style: 'faint' };

export function textColumns(
  { columns, rows }: Grid,
  measure: Measure,
  escapeText: (text: string) => string,
  least = 1,
): TextColumn[] {
  return columns.map((column, i) => {
    const cells: PrintedCell[] = [
      { text: escapeText(column.name), style: 'strong' },
      ...rows.map(({ [i]: value }) => (value === null ? NULL : { text: escapeText(textOf(value, column)) })),
    ];
    const width = cells.reduce((most, { text }) => Math.max(most, measure(text)), least);
    return { cells, width, isNumeric: isNumeric(column) };
  });
}

/** A boxed table for people to read. */
export const tableLines = (grid: Grid, measure: Measure): Iterable<string> =>
  boxLines(textColumns(grid, measure, escapeControls), measure);

export function* boxLines(columns: readonly TextColumn[], measure: Measure, paint = unpainted): Iterable<string> {
  const rule = (left: string, middle: string, right: string) =>
    paint('faint', `${left}${columns.map(({ width }) => '─'.repeat(width + 2)).join(middle)}${right}`);
  const line = (row: number) => between(paint('faint', '│'), padded(columns, measure, row, paint));
  yield rule('┌', '┬', '┐');
  yield line(0);
  yield rule('├', '┼', '┤');
  for (let row = 1; row < columns[0].cells.length; row++) yield line(row);
  yield rule('└', '┴', '┘');
}

/** A table in GitHub's Markdown, where data never turns into markup. */
export function* markdownLines(grid: Grid, measure: Measure): Iterable<string> {
  const columns = textColumns(grid, measure, escapeMarkdown, 3);
  const rules = columns.map(({ isNumeric, width }) => (isNumeric ? ':' : '').padStart(width, '-'));
  yield between('|', padded(columns, measure, 0));
  yield between('|', rules);
  for (let row = 1; row <= grid.rows.length; row++) yield between('|', padded(columns, measure, row));
}

/** An underscore inside a word is no markup, and column names are full of them. */
const MARKUP = /[\\|`*~[\]<>&]|(?<![a-z\d])_|_(?![a-z\d])/gi;

const escapeMarkdown = (text: string): string => escapeControls(text.replace(MARKUP, '\\$&'));

const between = (bar: string, cells: readonly string[]): string => `${bar} ${cells.join(` ${bar} `)} ${bar}`;

/** One row's cells, each as wide as its column: numbers to the right, all else to the left. */
function padded(columns: readonly TextColumn[], measure: Measure, row: number, paint = unpainted): string[] {
  return columns.map(({ cells, width, isNumeric }) => {
    const { text, style } = cells[row];
    const padding = ' '.repeat(width - measure(text));
    return isNumeric ? padding + paint(style, text) : paint(style, text) + padding;
  });
}
