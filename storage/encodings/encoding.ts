import type { Format } from '../../ir/format.ts';
import type { Block } from '../block.ts';
import { type Encoded, PADDED_ROWS } from './encoded.ts';
import type { Selection } from './selection.ts';
import type { Sequence } from './sequence.ts';

export type Kind = Encoded['kind'];

type EncodedAs<K extends Kind> = Extract<Encoded, { kind: K }>;

/**
 * One module of a format: its size estimate, its encoder and its interpreted decoder. A module knows nothing of its
 * parts. It hands them sequences to hold and later asks for values back, so each module composes with every other.
 */
export interface Encoding<K extends Kind> {
  /** How this module would hold the values. It declines those that it cannot hold as the recipe asks. */
  propose(sequence: Sequence, recipe: Recipe<K>, terms: Terms): Proposal | undefined;
  format(encoded: EncodedAs<K>, formatOfPart: (part: Encoded) => Format): Format;
  /** Reads doubles, or integers that are all safe. */
  readNumbers(encoded: EncodedAs<K>, rows: Selection, out: Float64Array, source: Source): void;
  /** Absent if the module holds no integers but safe ones. */
  readBigints?(encoded: EncodedAs<K>, rows: Selection, out: bigint[], source: Source): void;
  /** Absent if the module holds no text. */
  readTexts?(encoded: EncodedAs<K>, rows: Selection, out: string[], source: Source): void;
}

/** A format in which any width, element or part may be left for the encoder to choose. */
export type Recipe<K extends Kind = Kind> = { [Each in K]: { readonly kind: Each } & Choices<Each> }[K];

type Choices<K extends Kind, F = Omit<Extract<Format, { kind: K }>, 'kind'>> = {
  readonly [Field in keyof F]?: F[Field] extends Format ? Recipe : F[Field];
};

/** What a module needs to know, besides the values, to make a proposal. */
export interface Terms {
  /** The cost to beat. A module may save itself work by declining once it knows that it cannot. */
  readonly budget: number;
  /** How the column's previous segment is held. Absent for a part. */
  readonly previous: Encoded | undefined;
  /** Follows the recipe if there is one. Otherwise picks the cheapest of `kinds`, by default the simple modules. */
  proposePart(sequence: Sequence, recipe: Recipe | undefined, kinds?: readonly Kind[]): Proposal | undefined;
}

export interface Proposal {
  /** The size in bits, plus a penalty, also in bits, where generated code is slow to reach a value. */
  readonly cost: number;
  write(target: Target): Encoded;
}

/** The segment that is being written. */
export interface Target {
  /** Adds an array to the segment's block, and returns its offset there. */
  append(array: ArrayBufferView): number;
  /** Puts an array in a block of its own, which other segments can share. */
  share(array: ArrayBufferView): Block;
}

/** The segment that is being read. Each method fills the first `rows.count` places of `out`. */
export interface Source {
  /** The segment's block. */
  readonly view: DataView;
  numbers(encoded: Encoded, rows: Selection, out: Float64Array): void;
  bigints(encoded: Encoded, rows: Selection, out: bigint[]): void;
}

/** The number of values that an array of `count` must have room for. */
export const padded = (count: number): number => Math.ceil(count / PADDED_ROWS) * PADDED_ROWS;

/** Reads numbers into a new array. */
export function numbersAt(source: Source, encoded: Encoded, rows: Selection): Float64Array {
  const out = new Float64Array(rows.count);
  source.numbers(encoded, rows, out);
  return out;
}
