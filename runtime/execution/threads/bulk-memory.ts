/** Bulk work on the memory that needs no generated code, so that any thread can do it. */
export const BULK_OPERATIONS = {
  copy(buffer: ArrayBufferLike, from: number, to: number, bytes: number): void {
    new Uint8Array(buffer).copyWithin(to, from, from + bytes);
  },

  /** Shared memory is filled an element at a time, so the elements had better be wide. */
  zero(buffer: ArrayBufferLike, address: number, bytes: number): void {
    new Float64Array(buffer, address, Math.ceil(bytes / 8)).fill(0);
  },

  /** Enters some of a grouping's directory in a larger one. Entries hold their hashes, so no record is read. */
  rehash(buffer: ArrayBufferLike, from: number, bytes: number, to: number, shift: number): void {
    const [old, words] = [new Int32Array(buffer, from, bytes / 4), new Int32Array(buffer, to, 2 * 2 ** (32 - shift))];
    for (let at = 0; at < old.length; at += 2) {
      const tag = old[at];
      if (tag === 0) continue;
      let place = 2 * (tag >>> shift);
      while (words[place] !== 0) place = (place + 2) & (words.length - 1);
      words[place] = tag;
      words[place + 1] = old[at + 1];
    }
  },
};

export type BulkOperation = keyof typeof BULK_OPERATIONS;

export const BULK_OPERATION_NAMES = Object.keys(BULK_OPERATIONS) as BulkOperation[];

/** The arguments may have passed through signed words. */
export function runBulkOperation({ buffer }: WebAssembly.Memory, name: BulkOperation, args: readonly number[]): void {
  const [first, second, third, fourth] = args.map((arg) => arg >>> 0);
  BULK_OPERATIONS[name](buffer, first, second, third, fourth);
}
