/**
 * A store that encodes has no records. Its header counts rows, and leads to one of these for each column, whose fields
 * are 32 bits wide. A buffer with an item for each row has room for as many as the header's capacity.
 */
export const COLUMN = {
  /** The addresses of the values, of the ends of texts or runs, and of a byte for each row that is 1 for NULL. */
  values: 0,
  ends: 4,
  nulls: 8,
  /** For text and runs: the bytes of values that are in use, that are available, and that the next row needs in all. */
  used: 12,
  capacity: 16,
  needed: 20,
} as const;

export const COLUMN_BYTES = 24;

/** Text is copied so many bytes at a time, so its buffer has that many to spare. */
export const COPIED_BYTES = 16;
