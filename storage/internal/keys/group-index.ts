const ROW_BITS = 16;
const ROW_MASK = 2 ** ROW_BITS - 1;

/** A bucket has one or two rows on average. */
const bucketsFor = (rows: number): number => 2 ** Math.max(0, 31 - Math.clz32(rows - 1 || 1));

/**
 * Finds the rows of one row group by the hash of their key. A group never changes, so its rows are sorted once, by the
 * low bits of their hashes. An entry holds the high bits too, which spares nearly all false matches a look at the key.
 * Values may repeat any number of times.
 *
 *     hash:    │ high 16 │ low bits │──▶ starts[bucket] … starts[bucket + 1]
 *     entry:   │ high 16 │ row      │
 */
export class GroupIndex {
  private readonly starts: Int32Array;
  private readonly entries: Int32Array;
  private readonly mask: number;

  /** A hash of 0 stands for a key with a NULL, which is left out. */
  constructor(hashes: Int32Array) {
    this.mask = bucketsFor(hashes.length) - 1;
    this.starts = endsOfBuckets(hashes, this.mask);
    this.entries = entriesOf(hashes, this.mask, this.starts);
  }

  static bytesFor(rows: number): number {
    return Int32Array.BYTES_PER_ELEMENT * (rows + bucketsFor(rows) + 1);
  }

  /** Shows `visit` each row that may have one of the hashes, until it returns false. Whoever gets a row must compare it. */
  find(hashes: Int32Array, visit: (row: number, at: number) => unknown): void {
    const { starts, entries, mask } = this;
    for (let at = 0; at < hashes.length; at++) {
      const hash = hashes[at];
      if (hash === 0) continue;
      for (let entry = starts[hash & mask], end = starts[(hash & mask) + 1]; entry < end; entry++)
        if ((entries[entry] ^ hash) >>> ROW_BITS === 0 && visit(entries[entry] & ROW_MASK, at) === false) return;
    }
  }
}

function endsOfBuckets(hashes: Int32Array, mask: number): Int32Array {
  const ends = new Int32Array(mask + 2);
  for (let row = 0; row < hashes.length; row++) if (hashes[row] !== 0) ends[hashes[row] & mask]++;
  for (let bucket = 1; bucket < ends.length; bucket++) ends[bucket] += ends[bucket - 1];
  return ends;
}

/** Fills each bucket from its end, which leaves `bounds` at their starts. */
function entriesOf(hashes: Int32Array, mask: number, bounds: Int32Array): Int32Array {
  const entries = new Int32Array(hashes.length);
  for (let row = hashes.length - 1; row >= 0; row--)
    if (hashes[row] !== 0) entries[--bounds[hashes[row] & mask]] = (hashes[row] & ~ROW_MASK) | row;
  return entries;
}
