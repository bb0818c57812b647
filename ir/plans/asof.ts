import type { Expr } from '../expressions/expression.ts';
import type { AsofJoin, SortKey } from './plan.ts';

/** The order in which a left row's match is the last right row before it. No row comes before a NULL. */
export const asofOrder = ({ operator }: AsofJoin, keys: readonly Expr[]): SortKey[] =>
  keys.map((expr, at) => ({ expr, descending: at === keys.length - 1 && operator[0] === '<', nullsFirst: true }));
