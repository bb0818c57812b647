/** The kinds of failure. These strings are part of the public interface and never change. */
export type ErrorCode =
  | 'SYNTAX_ERROR'
  | 'UNSUPPORTED'
  | 'UNDEFINED_TABLE'
  | 'UNDEFINED_COLUMN'
  | 'UNDEFINED_FUNCTION'
  | 'AMBIGUOUS_NAME'
  | 'DUPLICATE_NAME'
  | 'TYPE_MISMATCH'
  | 'INVALID_QUERY'
  | 'INVALID_ARGUMENT'
  | 'INVALID_VALUE'
  | 'OUT_OF_RANGE'
  | 'DIVISION_BY_ZERO'
  | 'FUNCTION_FAILED'
  | 'TOO_MANY_ROWS'
  | 'CONSTRAINT_VIOLATION'
  | 'INVALID_FILE'
  | 'IO_ERROR'
  | 'LIMIT_EXCEEDED'
  | 'OUT_OF_MEMORY'
  | 'CANCELLED'
  | 'READ_ONLY'
  | 'ACCESS_DENIED'
  | 'LOCKED'
  | 'CLOSED'
  | 'INTERNAL';

/** Every failure that Sinter reports. The database is still usable afterwards. */
export class SinterError extends Error {
  override readonly name = 'SinterError';
  readonly code: ErrorCode;
  /** Where the fault lies in the SQL text, as an index into the JavaScript string. */
  readonly position: number | undefined;

  constructor(code: ErrorCode, message: string, details: { position?: number; cause?: unknown } = {}) {
    super(message, 'cause' in details ? { cause: details.cause } : undefined);
    this.code = code;
    this.position = details.position;
  }
}

/** A function of SQL or of the library was given a value that it cannot take. */
export const invalidArgument = (message: string): SinterError => new SinterError('INVALID_ARGUMENT', message);

/** A broken invariant: a fault in Sinter, never in its input. */
export function internalError(message: string): SinterError {
  return new SinterError('INTERNAL', `internal error: ${message}`);
}

/** Unwraps a value that an invariant guarantees. */
export function expected<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw internalError(`missing ${what}`);
  return value;
}

export const isOutOfMemory = (error: unknown): boolean =>
  error instanceof SinterError && error.code === 'OUT_OF_MEMORY';

/** The message of whatever was thrown. */
export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
