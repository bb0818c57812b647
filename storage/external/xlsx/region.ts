import type { ReadOptions } from '../../../ir/files.ts';
import { namesOf } from '../delimited/detection/column-names.ts';
import { findHeader } from '../delimited/detection/header.ts';
import { describeTitles } from '../delimited/detection/layout.ts';
import type { SampleRow } from '../delimited/detection/sample.ts';
import { shapeOf } from '../delimited/detection/shape.ts';
import { invalidFile, type Notify } from '../files/faults.ts';
import { parseRange } from './addresses.ts';
import type { CellTyping } from './cells.ts';
import type { Cell, Sheet } from './workbook.ts';

/** Enough to tell titles and a header from the rows below them. */
const SAMPLE_ROWS = 200;

/** Where the table lies in a sheet. */
export interface TableRegion {
  readonly names: readonly string[];
  /** The sheet's column for the first name. */
  readonly left: number;
  /** The sheet's rows that hold data. */
  readonly rows: readonly number[];
}

const isFilled = (cell: Cell): boolean => cell !== null;

/** Finds titles and the header as in CSV. Unless there is a range, empty columns at the sides are left out. */
export function findRegion(
  sheet: Sheet,
  typing: CellTyping,
  options: ReadOptions,
  file: string,
  notify: Notify,
): TableRegion {
  const range = parseRange(options.range ?? 'A1');
  const cellsOf = (row: number) => sheet.rows[row].slice(range.left, range.right);
  const sampleOf = (rows: readonly number[], from: number, to: number): SampleRow[] =>
    rows.slice(0, SAMPLE_ROWS).map((row) => ({
      line: row + 1,
      cells: sheet.rows[row].slice(from, to).map((cell) => (cell === null ? '' : typing.textOf(cell).trim())),
      startsQuoted: false,
      isBroken: false,
    }));
  const sidesOf = (rows: readonly number[]): [number, number] => [
    range.left +
      (options.range ? 0 : rows.reduce((least, row) => Math.min(least, cellsOf(row).findIndex(isFilled)), Infinity)),
    range.left + rows.reduce((most, row) => Math.max(most, cellsOf(row).findLastIndex(isFilled) + 1), 0),
  ];

  const candidates = [...sheet.rows.keys()].slice(range.top + (options.skip ?? 0), range.bottom);
  let filled = candidates.filter((row) => cellsOf(row).some(isFilled));
  if (filled.length === 0)
    throw invalidFile(file, `the ${options.range ? 'range' : 'sheet'} is empty, so its columns are unknown`);
  if (options.range === undefined && options.skip === undefined && options.header !== false) {
    const sample = sampleOf(filled, ...sidesOf(filled));
    const { start } = shapeOf(sample, ',', true);
    if (start > 0) notify(`${file}: ${describeTitles(sample.slice(0, start))}; the option range sets this`);
    filled = filled.slice(start);
  }
  const gap = options.stopsAtEmpty ? filled.findIndex((row, i) => row !== filled[0] + i) : -1;
  if (gap > 0) filled = filled.slice(0, gap);

  const [left, right] = sidesOf(filled);
  const sample = sampleOf(filled, left, right);
  const hasHeader = findHeader(sample, options, undefined, file, notify);
  const names = namesOf(sample, hasHeader, options, (range.right === Infinity ? right : range.right) - left, file);
  const spanned = candidates.filter((row) => row >= filled[0] && row <= filled[filled.length - 1]);
  const empty = options.keepEmptyRows ? 0 : spanned.length - filled.length;
  if (empty > 0) notify(`${file}: skipped ${empty} empty row${empty > 1 ? 's' : ''}; keep_empty_rows keeps such rows`);
  return { names, left, rows: (empty > 0 ? filled : spanned).slice(Number(hasHeader)) };
}
