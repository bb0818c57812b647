import { call } from '../../expressions/build.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { isCallOf } from '../../expressions/nested-identities.ts';
import { RETYPE } from '../../expressions/primitives/nested.ts';
import { mapArgs, memoised } from '../../expressions/traverse.ts';
import { CHECK_JSON } from '../../functions/json/primitives.ts';
import type { Plan } from '../../plans/plan.ts';
import { mapExpressions, rewriteNodes } from '../../plans/rewrite.ts';
import { nodesOf } from '../../plans/traverse.ts';

/** Drops the check that a text is JSON where the statistics of its column prove that. */
export function dropJsonChecks(root: Plan): Plan {
  const proven = new Set<Column>();
  for (const node of nodesOf(root))
    if (node.kind === 'scan')
      for (const { column, index } of node.columns)
        if (column.type.kind === 'varchar' && node.table.facts(index).holdsJson) proven.add(column);
  if (proven.size === 0) return root;
  const unchecked: (expr: Expr) => Expr = memoised((expr) => {
    const text = isCallOf(CHECK_JSON, expr) ? expr.args[0] : undefined;
    return text?.kind === 'column' && proven.has(text.column)
      ? call(RETYPE, expr.type, text)
      : mapArgs(expr, unchecked);
  });
  return rewriteNodes(root, (node) => mapExpressions(node, unchecked));
}
