import type { ResultColumn, Value } from '../../runtime/index.ts';
import { blobCell } from '../../ssb/answer.ts';

/** Rows to print. The values are those of a query that ran with `exact: true`, so none has been rounded. */
export interface Grid {
  readonly columns: readonly ResultColumn[];
  readonly rows: readonly (readonly Value[])[];
}

/** Whether a column holds numbers, even if they come as text. */
export const isNumeric = ({ type }: ResultColumn): boolean => /^(\w+INT|INTEGER|REAL|DOUBLE|DECIMAL)\b/.test(type);

/** The shortest text that reads back as the same value. */
export function textOf(value: NonNullable<Value>, column: ResultColumn): string {
  if (value instanceof Uint8Array) return blobCell(value);
  if (Object.is(value, -0)) return '-0';
  return String(column.type === 'REAL' ? shortestReal(Number(value)) : value);
}

/** A float printed as a double would show digits that it does not have: 0.10000000149011612 for 0.1. */
function shortestReal(real: number): number {
  for (let digits = 1; digits <= 9; digits++) {
    const candidate = Number(real.toPrecision(digits));
    if (Math.fround(candidate) === real) return candidate;
  }
  return real;
}
