import { type Wait, waitFor } from '../../../../ir/resumable.ts';
import { joined } from '../../../bytes.ts';
import type { Memory } from '../../../memory/memory.ts';
import type { ByteSource, Extent } from '../../files/byte-source.ts';
import { Allocation } from './allocation.ts';

/** A read that has to wait, as over a network, is worth more bytes. */
const [MIN_LOCAL_BYTES, MIN_DISTANT_BYTES] = [2 ** 18, 2 ** 20];

/** Some of a file's bytes in the database's memory. */
export class Piece extends Allocation {
  constructor(
    memory: Memory,
    readonly start: number,
    readonly end: number,
  ) {
    super(memory, end - start);
  }

  get bytes(): Uint8Array {
    return this.memory.bytes.subarray(this.address, this.address + this.size);
  }
}

/** The stored bytes of a column chunk, which are read a piece at a time, from first to last. */
export class ChunkBytes {
  readonly end: number;
  private readonly start: number;
  private readonly pieceBytes: number;
  private piece: Piece | undefined;
  private ahead: (Extent & { readonly bytes: Promise<Uint8Array> }) | undefined;

  /** A piece is about `share` of the chunk, so that memory follows the morsels and not the row groups. */
  constructor(
    private readonly memory: Memory,
    private readonly source: ByteSource,
    { start, length }: Extent,
    share: number,
  ) {
    [this.start, this.end] = [start, start + length];
    const least = source.readNow ? MIN_LOCAL_BYTES : MIN_DISTANT_BYTES;
    this.pieceBytes = Math.max(least, Math.ceil(length * share));
  }

  /** Sends for the next piece, if it will take a while to come. */
  readAhead(): void {
    const start = this.piece?.end ?? this.start;
    if (this.source.readNow || this.ahead || start >= this.end) return;
    const length = Math.min(this.pieceBytes, this.end - start);
    this.ahead = { start, length, bytes: this.source.read(start, length) };
    this.ahead.bytes.catch(() => {});
  }

  /** A piece that holds at least these bytes, which must lie within the chunk. It lasts until another is asked for. */
  *holding(start: number, end: number): Generator<Wait, Piece> {
    const { piece: earlier, ahead, source } = this;
    if (earlier && start >= earlier.start && end <= earlier.end) return earlier;
    const kept = earlier && start >= earlier.start && start < earlier.end ? earlier.end - start : 0;
    const stop = Math.min(this.end, Math.max(end, start + kept + this.pieceBytes));
    const parts: Uint8Array[] = [];
    if (!source.readNow) {
      let next = start + kept;
      if (ahead && next >= ahead.start && next < ahead.start + ahead.length) {
        parts.push((yield* waitFor(ahead.bytes, () => {})).subarray(next - ahead.start));
        next += parts[0].length;
      }
      if (next < end) parts.push(yield* waitFor(source.read(next, stop - next), () => {}));
      this.ahead = undefined;
    }
    const fetched = parts.reduce((sum, { length }) => sum + length, 0);
    const piece = new Piece(this.memory, start, source.readNow ? stop : start + kept + fetched);
    this.piece = piece;
    if (earlier && kept > 0) piece.bytes.set(earlier.bytes.subarray(-kept));
    earlier?.release();
    source.readNow?.(start + kept, piece.bytes.subarray(kept));
    if (parts.length > 0) piece.bytes.set(joined(parts), kept);
    if (piece.end < end) throw new Error('it ends too early');
    return piece;
  }

  close(): void {
    this.piece?.release();
    this.piece = undefined;
  }
}
