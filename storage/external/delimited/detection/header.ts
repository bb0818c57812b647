import { foldName, indexOfName } from '../../../../ir/catalog.ts';
import type { FileColumn, ReadOptions } from '../../../../ir/files.ts';
import { excerpt } from '../../../../ir/types/invalid.ts';
import { familyOf } from '../../../../ir/types.ts';
import { invalidFile, type Notify } from '../../files/faults.ts';
import { castOf } from '../../text/inference/reading.ts';
import type { SampleRow } from './sample.ts';
import { hasNameAboveValues, looksLikeValue } from './shape.ts';

const isYear = (cell: string | undefined): boolean => /^(1[89]|20)\d\d$/.test(cell ?? '');

/** pandas numbers the columns that have no names, and leaves a gap above its index. */
function isNumbering([{ cells }, ...body]: readonly SampleRow[]): boolean {
  const gap = Number(cells[0] === '');
  const isCount = cells.length > 1 && cells.slice(gap).every((cell, i) => cell === String(i));
  const isWhole = (row: SampleRow) => row.cells.every((cell) => /^-?\d*$/.test(cell));
  return isCount && body.length > 0 && (gap ? body.every((row) => row.cells[0] !== '') : !body.some(isWhole));
}

/** Whether the first row names the columns. A row of text alone is taken to, as nearly all files have a header. */
function startsWithHeader(rows: readonly SampleRow[]): boolean {
  const [{ cells }, second] = rows;
  const values = cells.filter(looksLikeValue);
  if (values.length === 0 || hasNameAboveValues(rows) || isNumbering(rows)) return true;
  const areYears = values.length > 1 && values.every((cell, i) => isYear(cell) && cell !== values[i - 1]);
  return areYears && !cells.some((cell, field) => isYear(cell) && isYear(second?.cells[field]));
}

/** The first field in which the row under the header has a word above nothing but values, or -1. */
function strayWordUnderHeader([, first, ...rest]: readonly SampleRow[]): number {
  return (first?.cells ?? []).findIndex((cell, field) => {
    const below = rest.map(({ cells }) => cells[field]).filter(Boolean);
    return (
      !/^$|^\d|^-?(nan|inf)/i.test(cell) && !looksLikeValue(cell) && below.length > 2 && below.every(looksLikeValue)
    );
  });
}

/** Whether a row heads given columns: it names most of them, or has a word in each that holds no text. */
function isHeaderOf({ cells }: SampleRow, columns: readonly FileColumn[]): boolean {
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
function isReordered({ cells }: SampleRow, columns: readonly FileColumn[]): boolean {
  const titles = cells.map(foldName);
  const names = columns.map(({ name }) => foldName(name));
  return names.every((name) => titles.includes(name)) && names.some((name, field) => name !== titles[field]);
}

/** Whether a table starts with a header. It tells what was in doubt. `filled` are the columns that COPY fills. */
export function findHeader(
  rows: readonly SampleRow[],
  { header, format, columns: declared, nullTexts, allText }: ReadOptions,
  filled: readonly FileColumn[] | undefined,
  file: string,
  notify: Notify,
): boolean {
  const [first] = rows;
  const columns = filled ?? declared;
  const isNamed = columns !== undefined && format !== 'text' && isHeaderOf(first, columns);
  const hasHeader = header ?? (isNamed || (!filled && startsWithHeader(rows)));
  const isDoubtful = filled
    ? hasHeader
    : columns
      ? hasHeader && !isNamed
      : !hasHeader || first.cells.some(looksLikeValue);
  if (header === undefined && isDoubtful) {
    const role = hasHeader ? 'the header' : 'data, not a header';
    notify(`${file}: line ${first.line} was taken for ${role}; the option header sets this`);
  }
  const stray = hasHeader && !columns && !nullTexts && !allText ? strayWordUnderHeader(rows) : -1;
  if (stray >= 0) {
    const advice = 'the option nullstr can make it NULL, and skip and names pass over a second header';
    notify(
      `${file}: ${excerpt(rows[1].cells[stray])} on line ${rows[1].line} makes column ${stray + 1} text; ${advice}`,
    );
  }
  if (columns && hasHeader && isReordered(first, columns)) {
    const advice = filled
      ? `list them after the table's name: (${first.cells.join(', ')})`
      : 'the option types goes by name';
    throw invalidFile(file, `the header has the columns in another order; ${advice}`);
  }
  return hasHeader;
}
