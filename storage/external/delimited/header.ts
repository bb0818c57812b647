import { foldName, indexOfName } from '../../../ir/catalog.ts';
import type { FileColumn } from '../../../ir/files.ts';
import { familyOf } from '../../../ir/types.ts';
import { castOf } from '../text/reading.ts';
import type { SampleRow } from './sample.ts';
import { hasNameAboveValues, looksLikeValue } from './shape.ts';

const isYear = (cell: string | undefined): boolean => /^(1[89]|20)\d\d$/.test(cell ?? '');

/** Whether the first row names the columns. A row of text alone is taken to, as nearly all files have a header. */
export function startsWithHeader(rows: readonly SampleRow[]): boolean {
  const [{ cells }, second] = rows;
  const values = cells.filter(looksLikeValue);
  if (values.length === 0 || hasNameAboveValues(rows)) return true;
  const areYears = values.length > 1 && values.every((cell, i) => isYear(cell) && cell !== values[i - 1]);
  return areYears && !cells.some((cell, field) => isYear(cell) && isYear(second?.cells[field]));
}

/** The first field in which the row under the header has a word above nothing but values, or -1. */
export function strayWordUnderHeader([, first, ...rest]: readonly SampleRow[]): number {
  return (first?.cells ?? []).findIndex((cell, field) => {
    const below = rest.map(({ cells }) => cells[field]).filter(Boolean);
    return (
      !/^$|^\d|^-?(nan|inf)/i.test(cell) && !looksLikeValue(cell) && below.length > 2 && below.every(looksLikeValue)
    );
  });
}

/** Whether a row heads given columns: it names most of them, or has a word in each that holds no text. */
export function isHeaderOf({ cells }: SampleRow, columns: readonly FileColumn[]): boolean {
  if (2 * cells.filter((cell) => indexOfName(columns, cell) >= 0).length > columns.length) return true;
  const typed = [...columns.keys()].filter((field) => familyOf(columns[field].type) !== 'text');
  const isWord = (field: number) =>
    /^\p{L}/u.test(cells[field] ?? '') && castOf(columns[field].type, cells[field]) === undefined;
  return typed.length > 1 && typed.every(isWord);
}

/**
 * Fields go to given columns by position, whatever a header calls them. But one that names just these columns in
 * another order shows that values would land in the wrong ones.
 */
export function isReordered({ cells }: SampleRow, columns: readonly FileColumn[]): boolean {
  const titles = cells.map(foldName);
  const names = columns.map(({ name }) => foldName(name));
  return names.every((name) => titles.includes(name)) && names.some((name, field) => name !== titles[field]);
}
