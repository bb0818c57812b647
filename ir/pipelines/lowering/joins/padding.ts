import { ref } from '../../../expressions/build.ts';
import { columnDomain } from '../../../expressions/domain.ts';
import type { Column, Expr } from '../../../expressions/expression.ts';
import { substitute } from '../../../expressions/traverse.ts';
import { BOOLEAN, boundsOf } from '../../../types.ts';

/** A new BOOLEAN that is never NULL. */
export const flag = (name: string): Column => ({
  name,
  type: BOOLEAN,
  domain: { nullable: false, range: boundsOf(BOOLEAN) },
});

/** Nullable copies of a store's columns, for rows that find no partner, and the bindings in terms of those. */
export function padding(
  stored: readonly Column[],
  bindings: ReadonlyMap<Column, Expr>,
): { padded: Column[]; bindings: [Column, Expr][] } {
  const padded = stored.map((column) => ({ ...column, domain: { ...columnDomain(column), nullable: true } }));
  const paddedFor = (column: Column) => ref(padded[stored.indexOf(column)]);
  return { padded, bindings: Array.from(bindings, ([column, value]) => [column, substitute(value, paddedFor)]) };
}
