import { blobText } from '../runtime/api/results/display.ts';
import type { Result } from '../runtime/index.ts';

/** The two engines, whose answers must agree. */
export const MODES = ['compiled', 'interpreted'] as const;
export type Engine = (typeof MODES)[number];

/**
 * A value in a form that engines can be compared in. A `number` is always a float and the only kind that is compared
 * with a tolerance. Integers and decimals are {@link ExactDigits}; dates, times and blobs are PostgreSQL's text.
 */
export type AnswerCell = null | boolean | string | number | ExactDigits;

/** A number's decimal digits, with no zeros trailing the point. */
export interface ExactDigits {
  readonly digits: string;
}

/** The rows that an engine gave for a query. */
export type Answer = readonly (readonly AnswerCell[])[];

/** The cell for an integer, or for a decimal's text. */
export function exactCell(value: number | bigint | string): ExactDigits {
  return { digits: String(value).replace(/(\.\d*[1-9])0+$|\.0+$/, '$1') };
}

/** The answer in the result of a query that ran with `exact: true`. */
export function answerOf(result: Result): Answer {
  return result.rows().map((row) => row.map((value, column) => cellOf(value, result.columns[column].type)));
}

function cellOf(value: unknown, type: string): AnswerCell {
  if (value === null || typeof value === 'boolean') return value;
  if (value instanceof Uint8Array) return blobText(value);
  if (type === 'DOUBLE' || type === 'REAL') return Number(value);
  return typeof value !== 'string' || type.startsWith('DECIMAL') ? exactCell(String(value)) : value;
}

/** Describes the first difference between two answers, if they have one. Order counts only if `ordered`. */
export function findDifference(actual: Answer, expected: Answer, ordered: boolean): string | undefined {
  const [left, right] = ordered ? [actual, expected] : sortAlike(actual, expected);
  for (let row = 0; row < Math.max(left.length, right.length); row++) {
    const [got, wanted] = [left.at(row), right.at(row)];
    if (got && wanted?.length === got.length && got.every((cell, i) => compareCells(cell, wanted[i]) === 0)) continue;
    const counts = left.length === right.length ? '' : ` (${left.length} rows, expected ${right.length})`;
    return `row ${row + 1} is ${showRow(got)}, expected ${showRow(wanted)}${counts}`;
  }
  return undefined;
}

/** Sorts by the columns that hold floats last, so that rounding cannot part two rows that belong together. */
function sortAlike(...answers: Answer[]): Answer[] {
  const rows = answers.flat();
  const hasFloats = (rows.at(0) ?? []).map((_, column) => rows.some((row) => typeof row[column] === 'number'));
  const columns = [...hasFloats.keys()].sort((a, b) => Number(hasFloats[a]) - Number(hasFloats[b]));
  return answers.map((answer) =>
    answer.toSorted((a, b) => columns.reduce((order, i) => order || compareCells(a[i] ?? null, b[i] ?? null), 0)),
  );
}

function compareCells(a: AnswerCell, b: AnswerCell): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  if (typeof a === 'object' && typeof b === 'object') {
    return Number(a.digits) - Number(b.digits) || compareStrings(a.digits, b.digits);
  }
  const [x, y] = [a, b].map((cell) => (typeof cell === 'object' ? Number(cell.digits) : cell));
  if (typeof x === 'number' && typeof y === 'number') return compareFloats(x, y);
  return compareStrings(typeof x, typeof y) || compareStrings(String(x), String(y));
}

/** Engines add floats in different orders. */
const TOLERANCE = 1e-9;

function compareFloats(x: number, y: number): number {
  if (Number.isNaN(x) || Number.isNaN(y)) return Number(Number.isNaN(x)) - Number(Number.isNaN(y));
  if (x === y || Math.abs(x - y) / Math.max(1e-3, Math.abs(x), Math.abs(y)) <= TOLERANCE) return 0;
  return x < y ? -1 : 1;
}

const compareStrings = (a: string, b: string): number => Number(a > b) - Number(a < b);

function showRow(row: readonly AnswerCell[] | undefined): string {
  return row ? `(${row.map(showCell).join(', ')})` : 'missing';
}

function showCell(cell: AnswerCell): string {
  if (cell === null) return 'NULL';
  if (typeof cell === 'object') return cell.digits;
  return typeof cell === 'string' ? JSON.stringify(cell) : String(cell);
}
