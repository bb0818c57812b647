import type { Scalar } from '../scalar.ts';

/** An expression's value in each row. An integer may be a number or a bigint, whatever its type. */
export type Values = ArrayLike<Scalar>;

export interface Input {
  readonly values: Values;
  /** The first value stands for all. */
  readonly isConstant: boolean;
}

/** Rows go to the code in slices of about this much text, which stays in the cache. */
const [SLICE_LENGTH, SLICE_ROWS] = [2 ** 15, 1024];

/** The rows that the code is called for, in slices. */
export function slicesOf(inputs: readonly Input[], count: number, skipsNull: boolean): number[][] {
  const columns = inputs.flatMap(({ values, isConstant }) => (isConstant ? [] : [values]));
  const constants = inputs.flatMap(({ values, isConstant }) => (isConstant ? [values[0]] : []));
  if (skipsNull && constants.includes(null)) return [];
  const constantLength = constants.reduce<number>((sum, each) => sum + (typeof each === 'string' ? each.length : 0), 0);
  const slices: number[][] = [];
  for (let row = 0; row < count; ) {
    const rows = new Array<number>(Math.min(count - row, SLICE_ROWS));
    let kept = 0;
    for (let length = 0; row < count && length < SLICE_LENGTH && kept < SLICE_ROWS; row++) {
      let isSkipped = false;
      for (let at = 0; at < columns.length; at++) {
        const value = columns[at][row];
        if (typeof value === 'string') length += value.length;
        else if (value === null) isSkipped = skipsNull;
      }
      length += constantLength;
      if (!isSkipped) rows[kept++] = row;
    }
    rows.length = kept;
    if (kept > 0) slices.push(rows);
  }
  return slices;
}

export function gather(values: Values, rows: readonly number[]): Scalar[] {
  const [first, end] = [rows[0], rows[rows.length - 1] + 1];
  return Array.isArray(values) && end - first === rows.length
    ? values.slice(first, end)
    : rows.map((row) => values[row]);
}

/** Splits some rows into those that have the same keys. */
export function groupedBy(rows: readonly number[], keysAt: (row: number) => Scalar[]): number[][] {
  interface Branch {
    readonly next: Map<Scalar, Branch>;
    readonly rows: number[];
  }
  const root: Branch = { next: new Map(), rows: [] };
  const groups: number[][] = [];
  for (const row of rows) {
    let branch = root;
    for (const key of keysAt(row)) {
      const next = branch.next.get(key) ?? { next: new Map(), rows: [] };
      branch.next.set(key, next);
      branch = next;
    }
    if (branch.rows.push(row) === 1) groups.push(branch.rows);
  }
  return groups;
}
