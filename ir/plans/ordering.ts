import type { Expr } from '../expressions/expression.ts';
import { compareData, type Scalar } from '../scalar.ts';
import type { AsofJoin, Ordering, SortKey, Window } from './plan.ts';

/** Negative if `a` sorts before `b`, and positive if after. */
export function compareInOrder(a: Scalar, b: Scalar, { descending, nullsFirst }: Ordering): number {
  if (a === null || b === null) return (Number(a === null) - Number(b === null)) * (nullsFirst ? -1 : 1);
  return descending ? compareData(b, a) : compareData(a, b);
}

/** The least value first, and NULLs last. */
export const ascending = (expr: Expr): SortKey => ({ expr, descending: false, nullsFirst: false });

/** The order that brings the rows of each of a window's partitions together. */
export const partitionOrder = ({ partitionBy }: Window): SortKey[] => partitionBy.map(ascending);

/** The order in which a left row's match is the last right row before it. No row comes before a NULL. */
export const asofOrder = ({ operator }: AsofJoin, keys: readonly Expr[]): SortKey[] =>
  keys.map((expr, at) => ({ expr, descending: at === keys.length - 1 && operator[0] === '<', nullsFirst: true }));

/** What follows a key in a printed plan or program. The default goes without saying. */
export const printOrdering = ({ descending, nullsFirst }: Ordering): string =>
  (descending ? ' desc' : '') + (nullsFirst === descending ? '' : ` nulls ${nullsFirst ? 'first' : 'last'}`);
