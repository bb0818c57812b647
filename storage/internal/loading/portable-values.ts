import { aligned } from '../../bytes.ts';
import {
  codesOf,
  doublesOf,
  integersOf,
  type Sequence,
  type Texts,
  WINDOW_ROWS,
  wideIntegersOf,
} from '../encodings/sequence.ts';
import type { Limbs } from '../encodings/sequences/limbs.ts';
import { fromCoding } from '../encodings/sequences/structured.ts';
import type { ColumnValues } from '../segments/column-builder.ts';
import type { GroupValues } from '../segments/group-builder.ts';

export type PortableSequence =
  | Texts
  | { readonly kind: 'integers' | 'doubles'; readonly values: Float64Array }
  | { readonly kind: 'wide'; readonly values: Limbs }
  | { readonly kind: 'coded'; readonly entries: Texts; readonly codes: Uint16Array };

/** A copy of a full group's values, which outlasts their builders and can be sent to another thread. */
export interface PortableValues {
  readonly rows: number;
  readonly columns: readonly (Omit<ColumnValues, 'sequence'> & { readonly sequence: PortableSequence })[];
}

/** The room that a group's values take in a buffer. */
export const sizeOf = ({ rows, columns }: GroupValues): number =>
  columns.reduce(
    (sum, { sequence, textBytes = 0 }) =>
      sum + aligned(sequence.coding ? 0 : textBytes) + aligned((sequence.kind === 'wide' ? 16 : 8) * rows),
    0,
  );

/** Copies the values, for the most part into a buffer. */
export function portableValues({ rows, columns }: GroupValues, buffer: SharedArrayBuffer): PortableValues {
  let size = 0;
  const claim = (bytes: number): number => {
    size += aligned(bytes);
    return size - aligned(bytes);
  };
  const portable = (sequence: Sequence): PortableSequence => {
    if (sequence.kind === 'wide') {
      const { words, width } = sequence.limbs();
      const copy = filled(new Int32Array(buffer, claim(words.byteLength), words.length), words);
      return { kind: 'wide', values: { words: copy, width } };
    }
    if (sequence.kind !== 'texts') {
      return {
        kind: sequence.kind,
        values: filled(new Float64Array(buffer, claim(8 * rows), rows), sequence.values()),
      };
    }
    if (sequence.coding?.entries.kind === 'texts') {
      const codes = new Uint16Array(buffer, claim(2 * rows), rows);
      for (let first = 0; first < rows; first += WINDOW_ROWS) codes.set(sequence.coding.codes.window(first), first);
      return { kind: 'coded', entries: sequence.coding.entries, codes };
    }
    const { bytes, bounds } = sequence;
    return {
      ...sequence,
      bytes: filled(new Uint8Array(buffer, claim(bytes.length), bytes.length), bytes),
      bounds: filled(new Uint32Array(buffer, claim(bounds.byteLength), bounds.length), bounds),
    };
  };
  return { rows, columns: columns.map((column) => ({ ...column, sequence: portable(column.sequence) })) };
}

function filled<T extends { set(values: ArrayLike<number>): void }>(array: T, values: ArrayLike<number>): T {
  array.set(values);
  return array;
}

/** The entries of a dictionary, which are few enough to be cloned. */
export function portableEntries(entries: Sequence): PortableSequence {
  if (entries.kind === 'texts') return entries;
  return entries.kind === 'wide'
    ? { kind: 'wide', values: entries.limbs() }
    : { kind: entries.kind, values: entries.values() };
}

export function sequenceOf(portable: PortableSequence): Sequence {
  switch (portable.kind) {
    case 'texts':
      return portable;
    case 'coded':
      return fromCoding({ entries: portable.entries, codes: codesOf(portable.codes, portable.entries.count) });
    case 'wide':
      return wideIntegersOf(portable.values);
    case 'integers':
      return integersOf(portable.values);
    case 'doubles':
      return doublesOf(portable.values);
  }
}

export const valuesOf = ({ rows, columns }: PortableValues): GroupValues => ({
  rows,
  columns: columns.map((column) => ({ ...column, sequence: sequenceOf(column.sequence) })),
  full: true,
});
