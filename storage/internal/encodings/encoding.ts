import type { Format } from '../../../ir/format.ts';
import type { Encoded } from '../../../ir/formats/encoded.ts';
import type { Arrangement, PartName, SchemeOf } from '../../../ir/formats/modules.ts';
import type { NameOf } from '../../../ir/formats/schemes.ts';
import type { Datum } from '../../../ir/scalar.ts';
import type { Block } from '../../memory/block.ts';
import type { Selection } from './selection.ts';
import type { Sequence, Utf8 } from './sequence.ts';

/** Values in any format of one arrangement. */
export type EncodedAs<A extends Arrangement> = Extract<Encoded, { kind: NameOf<A> }>;

/**
 * One arrangement of modules: its encoder and its interpreted decoder. It knows nothing of its parts. It hands them
 * sequences to hold and later asks for values back, so each format composes with every other.
 */
export interface Encoding<A extends Arrangement> {
  /** How it would hold the values. It declines those that it cannot hold in the format that is asked for. */
  propose(sequence: Sequence, terms: ProposalOptions<A>): EncodingProposal | undefined;
  /** Reads doubles, or integers that are all safe. Absent if it holds only text. */
  readNumbers?(encoded: EncodedAs<A>, rows: Selection, out: Float64Array, source: DecodingSource): void;
  /** Absent if it holds no integers but safe ones. */
  readBigints?(encoded: EncodedAs<A>, rows: Selection, out: bigint[], source: DecodingSource): void;
  /** Absent if it holds no text. */
  readTexts?(encoded: EncodedAs<A>, rows: Selection, out: string[], source: DecodingSource): void;
  /** The same as bytes, where that is quicker than making strings. */
  readUtf8?(encoded: EncodedAs<A>, rows: Selection, source: DecodingSource): Utf8;
  /** How integers follow from narrow packed codes, so that a filter can test those. `of` tells the same of a part. */
  packedCodes?(encoded: EncodedAs<A>, of: (part: Encoded) => PackedCodes | undefined): PackedCodes | undefined;
}

/** Codes that lie end to end, and ascend with the values: each is `base + code`, or the entry at that position. */
export interface PackedCodes {
  readonly firstBit: number;
  readonly width: number;
  readonly base: bigint;
  readonly entries?: ArrayLike<Datum>;
  /** If there is a code for each run and not for each row, the offset of the bitmap that marks where runs start. */
  readonly runStarts?: number;
}

/** What an arrangement needs to know, besides the values, to make a proposal. */
export interface ProposalOptions<A extends Arrangement> {
  readonly format: Format & { readonly kind: NameOf<A> };
  readonly scheme: SchemeOf<A>;
  /** The cost to beat. It may save itself work by declining once it knows that it cannot. */
  readonly budget: number;
  /** How the column's previous segment is held. Absent for a part. */
  readonly previous: Encoded | undefined;
  /** The recursion: holds a part in the format that is asked for, or else in the cheapest that the scheme lists. */
  readonly recur: Recur;
}

export type Recur = (part: PartName, sequence: Sequence) => EncodingProposal | undefined;

export interface EncodingProposal<Result = Encoded> {
  /** The size in bits, plus a penalty, also in bits, where generated code is slow to reach a value. */
  readonly cost: number;
  write(target: EncodingTarget): Result;
}

/** The segment that is being written. */
export interface EncodingTarget {
  /** Copies an array to the segment's block, and returns its offset there. */
  append(array: ArrayBufferView): number;
  /** Puts an array in a block of its own, which other segments can share. */
  share(array: ArrayBufferView): Block;
}

/** The segment that is being read. Each method fills the first `rows.count` places of `out`. */
export interface DecodingSource {
  /** The segment's block. */
  readonly view: DataView;
  numbers(encoded: Encoded, rows: Selection, out: Float64Array): void;
  bigints(encoded: Encoded, rows: Selection, out: bigint[]): void;
}

/** Reads numbers into a new array. */
export function numbersAt(source: DecodingSource, encoded: Encoded, rows: Selection): Float64Array {
  const out = new Float64Array(rows.count);
  source.numbers(encoded, rows, out);
  return out;
}
