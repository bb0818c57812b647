import type { Family } from '../types.ts';
import type {
  FramedDescription,
  MappedDescription,
  PartName,
  Recursion,
  RunsDescription,
  SuppressedDescription,
} from './description.ts';

/**
 * The description of a format: an arrangement of modules, each named by a word or a few numbers. `storage/internal/encodings`
 * gives every module an encoder and an interpreted decoder, and `codegen/decoders` a generated one. So a description
 * is all that a format consists of, and no operator knows one format from another.
 */
export type Scheme = (MappedScheme | FramedScheme | RunScheme | SuppressedScheme | LayoutScheme) & {
  readonly holds: readonly Family[];
  /**
   * The time that scans were measured to take for each number, or each byte of text, beyond that of bit-packing or a
   * plain array. Its parts have times of their own.
   */
  readonly scanNanos: number;
  /**
   * The sequences that are handed to whole formats in turn, and the formats among which each is chosen unless the
   * user names one.
   */
  readonly recursion?: Recursion;
};

export type { PartName };

export type MappedScheme = Omit<MappedDescription, 'recursion'>;
export type FramedScheme = Omit<FramedDescription, 'recursion'>;
export type RunScheme = Omit<RunsDescription, 'recursion'>;
export type SuppressedScheme = SuppressedDescription;

/** A layout that has no variants. */
interface LayoutScheme {
  readonly arrangement: 'array' | 'packed' | 'dictionary' | 'partitioned' | 'bitmaps' | 'symbols' | 'nested';
}

export type Arrangement = Scheme['arrangement'];

/** The description of a format of one arrangement. */
export type SchemeOf<A extends Arrangement> = Scheme & { readonly arrangement: A };
