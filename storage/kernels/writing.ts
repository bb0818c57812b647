import { SinterError } from '../../ir/errors.ts';
import { aligned, bytesIn } from '../bytes.ts';
import { WRITING_KERNELS } from './binaries/writing.ts';
import { type KernelInstance, KernelMemory } from './scratch.ts';
import { WRITING } from './writing-layout.ts';

/** A kernel that replaces each value by the span of its text, which it writes from `out` on. Returns the end. */
type Spelling<Rest extends number[] = []> = (values: number, count: number, out: number, ...rest: Rest) => number;

/** The exports of `codegen/kernels/writing`, which describes them. */
export type WritingKernels = Record<
  `widen_${1 | 2 | 4 | 8 | 16 | 'doubles'}`,
  (from: number, count: number, to: number, baseLow: number, baseHigh: number) => number
> &
  Record<`drop_nulls_${8 | 16}`, (values: number, nulls: number, rows: number) => number> &
  Record<`gather_${4 | 8 | 16}`, (values: number, picks: number, count: number, to: number) => number> &
  Record<`narrow_${'integers' | 'doubles'}`, (values: number, count: number, to: number) => number> &
  Record<
    `bound_${'integers' | 'doubles' | 'spans'}`,
    (values: number, count: number, firstByteFlip: number) => number
  > &
  Record<
    `intern_${'words' | 'spans'}`,
    (values: number, count: number, table: number, bits: number, most: number, ids: number, distinct: number) => number
  > &
  Record<`spell_${'integers' | 'booleans' | 'dates' | 'times'}`, Spelling> &
  Record<`spell_${'doubles' | 'reals'}`, Spelling<[isJson: number]>> & {
    extend_signs(values: number, count: number, to: number): number;
    locate_texts(ends: number, count: number, bytes: number, spans: number): number;
    decode_symbols(spans: number, count: number, out: number, table: number): number;
    renumber(
      codes: number,
      count: number,
      known: number,
      entries: number,
      used: number,
      out: number,
      first: number,
    ): number;
    spell_timestamps: Spelling<[hasZone: number]>;
    spell_decimals: Spelling<[scale: number, spans: number]>;
    spell_uuids: Spelling<[spans: number]>;
    quote_fields: Spelling<[isFreeText: number, isForced: number, nullText: number, nullLength: number]>;
    quote_strings: Spelling;
    sum_lengths(spans: number, count: number): number;
    spread_spans(spans: number, nulls: number, rows: number, to: number, nullText: number, nullLength: number): number;
    join_lines(columns: number, count: number, rows: number, out: number): number;
    reverse_bytes: Spelling<[firstByteFlip: number, spans: number]>;
    write_plain(spans: number, count: number, out: number, hasLengths: number): number;
    mark_present(nulls: number, rows: number, levels: number): number;
    write_hybrid(codes: number, count: number, width: number, out: number): number;
    pack_bits(codes: number, count: number, width: number, out: number): number;
  };

/** Addresses then fit the signed integers that kernels return. */
const MAX_BYTES = 2 ** 31 - 2 ** 16;

/** Kernels may touch this much beyond what they are given. */
const SLACK_BYTES = 64;

class OutOfRoom extends Error {
  constructor(readonly needed: number) {
    super();
  }
}

const memory = new KernelMemory<WritingKernels>(WRITING_KERNELS);

/** Large and small columns alternate, and a new memory costs a garbage collection. So a need is forgotten only slowly. */
const FADING = 0.99;
let recentBytes = 0;

/** The memory in which one thread turns columns into the bytes of a file. It is handed out from the bottom up. */
export class Workbench {
  readonly kernels: WritingKernels;
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly doubles: Float64Array;
  #top: number = WRITING.free;

  private constructor({ kernels, bytes, words, doubles }: KernelInstance<WritingKernels>) {
    this.kernels = kernels;
    this.bytes = bytes;
    this.words = words;
    this.doubles = doubles;
  }

  /** Does some work that has no effects, and again in a larger memory if that was too small. */
  static use<T>(likelyBytes: number, work: (bench: Workbench) => T): T {
    recentBytes = Math.max(likelyBytes + 2 ** 20, FADING * recentBytes);
    for (;;) {
      try {
        return work(new Workbench(memory.reserve(Math.min(recentBytes, MAX_BYTES))));
      } catch (error) {
        if (!(error instanceof OutOfRoom)) throw error;
        if (error.needed > MAX_BYTES) throw new SinterError('LIMIT_EXCEEDED', 'the rows are too large to be written');
        recentBytes = 1.5 * error.needed;
      }
    }
  }

  /** Gives up this thread's memory, if that is large. */
  static shrink(): void {
    recentBytes = 0;
    memory.reserve(0);
  }

  take(size: number): number {
    const address = this.#top;
    this.#top = aligned(address + size + SLACK_BYTES);
    if (this.#top > Math.min(this.bytes.length, MAX_BYTES)) throw new OutOfRoom(this.#top);
    return address;
  }

  zeroed(size: number): number {
    const address = this.take(size);
    this.bytes.fill(0, address, address + size + SLACK_BYTES);
    return address;
  }

  put(array: ArrayBufferView): number {
    const address = this.take(array.byteLength);
    this.bytes.set(bytesIn(array), address);
    return address;
  }

  /** Has a kernel write at most `most` bytes, and keeps those up to the end that it returns. */
  fill(most: number, write: (out: number) => number): Uint8Array {
    const start = this.take(most);
    const end = write(start);
    this.#top = aligned(end + SLACK_BYTES);
    return this.bytes.subarray(start, end);
  }

  /** Does some work, and takes back the memory that it took. */
  briefly<T>(work: () => T): T {
    const top = this.#top;
    const outcome = work();
    this.#top = top;
    return outcome;
  }

  /** The bytes of one of some spans. */
  spanAt(spans: number, at: number): Uint8Array {
    const start = this.words[spans / 4 + 2 * at];
    return this.bytes.subarray(start, start + this.words[spans / 4 + 2 * at + 1]);
  }
}
