import { isNumeric, isTemporal } from '../../runtime/api/results/display.ts';
import type { Grid } from './grid.ts';

const FORMULA_START = /^\s*[=+\-@]|^[\t\r]/;

const defused = (text: string): string => (FORMULA_START.test(text) ? `'${text}` : text);

/** Puts an apostrophe before each name and text that a spreadsheet would run as a formula. Numbers stay numbers. */
export function escapeFormulas({ columns, rows }: Grid): Grid {
  // An enum goes by a name of its own, so texts are told by what they are not.
  const isText = columns.map(
    (column) => !isNumeric(column) && !isTemporal(column) && !/^(INTERVAL|JSONB?)$/.test(column.type),
  );
  return {
    columns: columns.map((column) => ({ ...column, name: defused(column.name) })),
    rows: rows.map((row) => row.map((value, i) => (isText[i] && typeof value === 'string' ? defused(value) : value))),
  };
}
