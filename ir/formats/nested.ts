import type { FormatElement } from '../format.ts';
import type { ScannedSegment } from '../sources/row-group.ts';
import type { Encoded } from './encoded.ts';

// A nested value is stored as other segments, its *children*, each with a block, a format and statistics of its own.
//
//   [7, 8], NULL, [], [9]      lengths    2, NULL, 0, 1
//                              elements   7, 8, 9
//
// Read as a whole, it is text in the form of `ir/types/nested/packed.ts`.

export type NestedCoded = ListCoded | StructCoded | Repeated;

/** A list has an offset for each so many rows. Those of the rows between follow from the lengths. */
export const OFFSET_ROWS = 64;

/**
 * Lists or maps. The first child has each row's length, with 0 under a NULL. The others are the *pieces*: all the
 * elements end to end, cut after every `GROUP_ROWS`. At `offset` lie the offsets among those, in 32 bits each.
 */
export interface ListCoded {
  readonly kind: 'list';
  readonly children: readonly ScannedSegment[];
  /** What an element is read as. */
  readonly holds: readonly FormatElement[];
  /** Of the elements. */
  readonly count: number;
  readonly offset: number;
  /** A scan is to yield of each list only the element at this position, if it has one. Nothing that is stored has this. */
  readonly only?: number;
}

/** Structs within a list, or the entries of maps. There is a child for each field, which is NULL where the struct is. */
export interface StructCoded {
  readonly kind: 'struct';
  readonly children: readonly ScannedSegment[];
  /** What each field is read as. */
  readonly holds: readonly FormatElement[];
}

/** The elements in one piece of some lists: `count` of them, which follow `skipped` others from `firstRow` on. */
export interface ElementSpan {
  readonly lengths: ScannedSegment;
  readonly firstRow: number;
  readonly skipped: number;
  readonly count: number;
}

/** For each element of a span, the value that another column has in its list's row. Nothing that is stored has this. */
export interface Repeated extends Omit<ElementSpan, 'lengths'> {
  readonly kind: 'repeated';
  readonly children: readonly [lengths: ScannedSegment, values: ScannedSegment];
  /** The values are paged, and theirs is this segment's block. */
  readonly paged?: true;
}

export const isNestedCoded = (encoded: Encoded): encoded is NestedCoded => 'children' in encoded;
