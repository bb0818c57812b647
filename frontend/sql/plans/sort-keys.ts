import type { Node } from 'libpg-query';
import { sameExpr } from '../../../ir/expressions/equality.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { comparable } from '../../../ir/functions/typing/comparison.ts';
import type { SortKey } from '../../../ir/plans/plan.ts';
import { bodyOf, present } from '../syntax/nodes.ts';
import { unsupported } from '../syntax/refusals.ts';

/** The keys of an ORDER BY. NULL sorts as the largest value unless a key says otherwise. */
export function bindSortKeys(clause: readonly Node[] | undefined, bind: (key: Node) => Expr): SortKey[] {
  return (clause ?? []).map((item) => {
    const { node, sortby_dir: direction, sortby_nulls: nulls } = bodyOf('SortBy', item);
    if (direction === 'SORTBY_USING') throw unsupported('ORDER BY … USING');
    const descending = direction === 'SORTBY_DESC';
    const nullsFirst = nulls === 'SORTBY_NULLS_DEFAULT' ? descending : nulls === 'SORTBY_NULLS_FIRST';
    return { expr: bind(present(node)), descending, nullsFirst };
  });
}

/** The keys in the form that a plan sorts by. */
export const comparableKeys = (keys: readonly SortKey[]): SortKey[] =>
  keys.map((key) => ({ ...key, expr: comparable(key.expr) }));

export const nullsLast = (expr: Expr, descending = false): SortKey => ({ expr, descending, nullsFirst: false });

export const sameOrder = (a: readonly SortKey[], b: readonly SortKey[]): boolean =>
  a.length === b.length &&
  a.every(
    (key, i) =>
      key.descending === b[i].descending && key.nullsFirst === b[i].nullsFirst && sameExpr(key.expr, b[i].expr),
  );
