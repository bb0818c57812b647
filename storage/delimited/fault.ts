import { type ErrorCode, SinterError } from '../../ir/errors.ts';

/** Something wrong in a file, and where it is. */
export interface Fault {
  readonly code: ErrorCode;
  readonly reason: string;
  /** The line on which the record starts, counted from 1. */
  readonly line: number;
  /** The position of the field in its record, counted from 0. */
  readonly field: number;
}

/** The error that reports a fault, given the name of each field's column. */
export function faultError({ code, reason, line, field }: Fault, path: string, names: readonly string[]): SinterError {
  const name = field < names.length ? ` (${names[field]})` : '';
  return new SinterError(code, `${path}, line ${line}, column ${field + 1}${name}: ${reason}`);
}
