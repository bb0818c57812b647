import { doublesOf, integersOf, type Sequence, type Utf8, wideIntegersOf } from '../encodings/sequence.ts';
import type { GroupValues } from '../segments/group-builder.ts';

type PortableSequence =
  | { readonly kind: 'integers' | 'doubles'; readonly values: Float64Array }
  | { readonly kind: 'wide'; readonly values: bigint[] }
  | ({ readonly kind: 'texts'; readonly count: number } & Utf8);

/** A copy of a full group's values, which outlasts their builders and can be sent to another thread. */
export interface PortableValues {
  readonly rows: number;
  readonly columns: readonly {
    readonly sequence: PortableSequence;
    readonly nullCount: number;
    readonly nulls: Uint8Array;
  }[];
}

function portableSequence(sequence: Sequence): PortableSequence {
  if (sequence.kind === 'wide') return { kind: 'wide', values: sequence.values() };
  if (sequence.kind !== 'texts') return { kind: sequence.kind, values: sequence.values().slice() };
  return { kind: 'texts', count: sequence.count, bytes: sequence.bytes.slice(), bounds: sequence.bounds.slice() };
}

function sequenceOf(portable: PortableSequence): Sequence {
  if (portable.kind === 'texts') return portable;
  if (portable.kind === 'wide') return wideIntegersOf(portable.values);
  return (portable.kind === 'integers' ? integersOf : doublesOf)(portable.values);
}

export const portableValues = ({ rows, columns }: GroupValues): PortableValues => ({
  rows,
  columns: columns.map((column) => ({ ...column, sequence: portableSequence(column.sequence) })),
});

export const valuesOf = ({ rows, columns }: PortableValues): GroupValues => ({
  rows,
  columns: columns.map((column) => ({ ...column, sequence: sequenceOf(column.sequence) })),
  full: true,
});
