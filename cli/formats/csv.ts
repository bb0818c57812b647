import { textOf } from '../../runtime/api/results/display.ts';
import type { Grid } from './grid.ts';

/** CSV with a header. NULL is an empty field, and the empty text is `""`. */
export function* csvLines({ columns, rows }: Grid): Iterable<string> {
  yield columns.map(({ name }) => field(name)).join(',');
  for (const row of rows)
    yield row.map((value, i) => (value === null ? '' : field(textOf(value, columns[i])))).join(',');
}

/** Some spreadsheets split at semicolons and tabs too. */
const field = (text: string): string =>
  /^$|[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
