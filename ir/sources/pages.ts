/** The rows of a segment that a scan still wants. All are addresses, but for the count. */
export interface WantedRows {
  /** The scan speaks for this many rows from the first on. Unless that is all of them, any row may yet be wanted. */
  readonly rows: number;
  /** A bit for each row. */
  readonly mask: number;
  /** The rows' numbers in 16 bits each, if the scan has come to list them; else 0. */
  readonly list: number;
  readonly listEnd: number;
}

/**
 * Fills the block of a *paged* segment, on whichever thread calls it, and tells whether that has succeeded. Pages that
 * hold no wanted row are left as they are stored.
 */
export type PageReader = (memory: WebAssembly.Memory, block: number, wanted?: WantedRows) => boolean;
