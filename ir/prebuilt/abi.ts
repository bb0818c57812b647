import { MAX_TEXT_LENGTH, textTooLong } from '../long-text.ts';

// What prebuilt functions agree on with their callers.

/** Room for new text: where the current chunk starts, where its free part does, and where it ends. */
export const ARENA = { start: 0, next: 4, end: 8, size: 12 } as const;

/** A function's first argument is the address of its *site*, which belongs to one call in a query and to one thread. */
export const SITE = {
  /** A function sets this to a {@link STATUS} unless it returns a value. The caller clears it again. */
  status: 0,
  /** A bit for each operand that is NULL, for a function that accepts those. */
  nulls: 4,
  /** The second part of a result: the length of a text, or the upper half of a wide integer. */
  rest: 8,
  arena: 16,
  constants: 20,
  temporary: 24,
  temporaryBytes: 28,
  scratch: 32,
} as const;

/** The reason for declining is added to `declined`. */
export const STATUS = { value: 0, null: 1, declined: 2 } as const;

/** Each function has a second export, which goes through records that hold a row's operands and get its result. */
export const ROW = { result: 0, status: 16, nulls: 20, operands: 24, operandBytes: 16 } as const;

export const rowBytes = (operands: number): number => ROW.operands + operands * ROW.operandBytes;

export const rowsExportOf = (name: string): string => `${name}:rows`;

/** Working memory for all the digits of a double. */
export const NUMERAL_BYTES = 1280;

/** A query imports a set's functions from a module of this name and the set's. */
export const SET_PREFIX = 'prebuilt:';

/** What the functions import from their host. */
export interface PrebuiltHost {
  /** Gives the arena a new chunk with room for a text of this size. The old one stays readable. */
  reserve_output(bytes: number): void;
  /** Replaces a site's temporary memory by one of the size that the site now states. */
  enlarge_temporary(site: number): void;
}

/** The size of a chunk for a text that has outgrown its room, and may grow further. */
export function roomForOutput(bytes: number): number {
  if (bytes > MAX_TEXT_LENGTH) throw textTooLong();
  return bytes + Math.min(bytes, MAX_TEXT_LENGTH / 8);
}
