import { invalidArgument } from '../../../ir/errors.ts';

/** Some cells of a sheet. Rows and columns count from 0, and the ends lie behind the last ones. */
export interface CellRange {
  readonly top: number;
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
}

const LETTERS = 26;
const A = 'A'.charCodeAt(0);

/** 0 for `A`, and 26 for `AA`. */
export const columnOf = (letters: string): number =>
  [...letters].reduce((sum, letter) => sum * LETTERS + letter.charCodeAt(0) - A + 1, 0) - 1;

const lettersOf = (column: number): string =>
  column < 0 ? '' : lettersOf(Math.floor(column / LETTERS) - 1) + String.fromCharCode(A + (column % LETTERS));

export const addressOf = (row: number, column: number): string => `${lettersOf(column)}${row + 1}`;

/** Reads `B2:D9`. What is left out is open, as in `B:D`, `2:9`, `B2:D` and `B2`. */
export function parseRange(text: string): CellRange {
  const corner = String.raw`([A-Z]{1,3})?([1-9]\d{0,6})?`;
  const [found, left, top, right, bottom] =
    new RegExp(`^${corner}(?::${corner})?$`).exec(text.toUpperCase().replaceAll('$', '')) ?? [];
  const range = {
    top: Number(top ?? 1) - 1,
    left: columnOf(left ?? 'A'),
    bottom: Number(bottom ?? Infinity),
    right: right ? columnOf(right) + 1 : Infinity,
  };
  if (found && range.top < range.bottom && range.left < range.right) return range;
  throw invalidArgument(
    `the option range must go from the top left to the bottom right, as 'A2:D9' does, not "${text}"`,
  );
}
