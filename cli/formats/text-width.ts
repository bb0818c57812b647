import { textOf } from '../../runtime/api/results/display.ts';
import type { Grid } from './grid.ts';

/** The number of a terminal's columns that a text takes. */
export type Measure = (text: string) => number;

/** Anything but ASCII and Latin letters, each of which takes one column. */
const OF_OTHER_WIDTH = /[^\0-\x7f\xc0-\u024f]/;

/** Looking through a larger grid would take as long as loading the tables. */
const MAX_SEARCHED_ROWS = 1000;

/** Loading Unicode's tables takes longer than a small query, so they are left out where a grid has no use for them. */
export async function measureFor({ columns, rows }: Grid): Promise<Measure> {
  const needsTables =
    rows.length > MAX_SEARCHED_ROWS ||
    columns.some(
      (column, at) =>
        OF_OTHER_WIDTH.test(column.name) ||
        rows.some(({ [at]: value }) => value !== null && OF_OTHER_WIDTH.test(textOf(value, column))),
    );
  return needsTables ? (await import('string-width')).default : ({ length }) => length;
}
