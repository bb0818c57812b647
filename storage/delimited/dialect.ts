import { SinterError } from '../../ir/errors.ts';
import type { CopyFrom } from '../../ir/statement.ts';

export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;
export const QUOTE = 0x22;

/** How a file spells its fields. */
export interface Dialect {
  readonly delimiter: number;
  /** The byte that opens a quoted field, or -1 if none does. */
  readonly quote: number;
  /** The field that means NULL unless it is quoted. */
  readonly nullBytes: Uint8Array;
}

/** The dialect that a statement asks for. */
export function dialectOf({ delimiter, format, nullText }: CopyFrom): Dialect {
  const byte = delimiter.charCodeAt(0);
  const quote = format === 'csv' ? QUOTE : -1;
  if (delimiter.length !== 1 || byte >= 0x80 || [LINE_FEED, CARRIAGE_RETURN, quote].includes(byte)) {
    throw new SinterError('INVALID_ARGUMENT', 'DELIMITER must be one ASCII character, and no line end or quote');
  }
  const nullBytes = new TextEncoder().encode(nullText ?? (format === 'csv' ? '' : '\\N'));
  return { delimiter: byte, quote, nullBytes };
}
