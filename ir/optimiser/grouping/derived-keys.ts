import type { Column, Expr } from '../../expressions/expression.ts';
import { columnsIn, isVolatile } from '../../expressions/traverse.ts';
import { compute } from '../../plans/build.ts';
import type { AggregateNode, Definition, Plan } from '../../plans/plan.ts';
import { columnRenamer } from '../../plans/rename.ts';
import { rewriteNodes } from '../../plans/rewrite.ts';
import { familyOf } from '../../types.ts';

/** A key that is computed from other keys, as in `GROUP BY x, x - 1`, splits no group. It is computed once for each. */
export const deriveKeysAfterGrouping = (root: Plan): Plan =>
  rewriteNodes(root, (node) => (node.kind === 'aggregate' && node.keys.length > 1 ? withoutDerivedKeys(node) : node));

function withoutDerivedKeys(aggregate: AggregateNode): Plan {
  const grouped = new Map<Column, Column>();
  for (const { column, expr } of aggregate.keys) {
    // 0 and -0 share a group, but a function may tell them apart.
    if (expr.kind === 'column' && familyOf(expr.type) !== 'float') grouped.set(expr.column, column);
  }
  const follows = (expr: Expr) => !isVolatile(expr) && [...columnsIn([expr])].every((read) => grouped.has(read));
  const isDerived = ({ expr }: Definition) => expr.kind !== 'column' && follows(expr);
  const derived = grouped.size > 0 ? aggregate.keys.filter(isDerived) : [];
  if (derived.length === 0) return aggregate;
  const rename = columnRenamer([...grouped.keys()], [...grouped.values()]);
  return compute(
    { ...aggregate, keys: aggregate.keys.filter((key) => !derived.includes(key)) },
    derived.map(({ column, expr }) => ({ column, expr: rename(expr) })),
  );
}
