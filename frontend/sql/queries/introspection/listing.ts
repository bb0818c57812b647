import type { Query } from '../../../../ir/plans/plan.ts';
import type { Scalar } from '../../../../ir/scalar.ts';
import type { SqlType } from '../../../../ir/types.ts';

/** For each column of a listing, its type and how to get its value from what a row describes. */
export type ListingColumns<Subject> = Record<string, readonly [SqlType, (subject: Subject) => Scalar | undefined]>;

/** Constant rows that describe part of the database. */
export function listing<Subject>(subjects: readonly Subject[], layout: ListingColumns<Subject>): Query {
  const columns = Object.entries(layout).map(([name, [type]]) => ({ name, type }));
  const rows = subjects.map((subject) => Object.values(layout).map(([, read]) => read(subject) ?? null));
  return { plan: { kind: 'values', columns, rows }, columns, names: Object.keys(layout) };
}
