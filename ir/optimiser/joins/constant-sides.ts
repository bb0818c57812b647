import { literal } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { simplify } from '../../expressions/simplify.ts';
import { conjuncts, substitute } from '../../expressions/traverse.ts';
import { compute, filter } from '../../plans/build.ts';
import type { Definition, Join, Plan } from '../../plans/plan.ts';
import { rewriteNodes } from '../../plans/rewrite.ts';

/**
 * Turns an inner join with one row of constants into a filter. Statistics leave such a row for the subquery in
 * `day > (SELECT max(day) - 7 FROM events)`, and the scan can then skip row groups.
 */
export const foldConstantSides = (root: Plan): Plan =>
  rewriteNodes(root, (node) => (node.kind === 'join' && node.type === 'inner' && folded(node)) || node);

function folded({ left, right, condition }: Join): Plan | undefined {
  const ofRight = constantsOf(right);
  const constants = ofRight ?? constantsOf(left);
  const other = ofRight ? left : right;
  return constants && compute(filter(other, conjuncts(withConstants(condition, constants))), constants);
}

const withConstants = (expr: Expr, constants: readonly Definition[]): Expr =>
  simplify(substitute(expr, (read) => constants.find(({ column }) => column === read)?.expr));

/** The values count as parameters, so that the same code serves once the table has changed. */
function constantsOf(plan: Plan): Definition[] | undefined {
  if (plan.kind === 'values' && plan.rows.length === 1)
    return plan.columns.map((column, at) => ({ column, expr: literal(column.type, plan.rows[0][at], true) }));
  if (plan.kind === 'shared') {
    const inner = constantsOf(plan.source.plan);
    const valueAt = (at: number) => inner?.find(({ column }) => column === plan.source.columns[at])?.expr;
    const own = plan.columns.map((column, at) => ({ column, expr: valueAt(at) }));
    return inner && own.every((each): each is Definition => each.expr !== undefined) ? own : undefined;
  }
  const input = plan.kind === 'compute' && constantsOf(plan.input);
  if (!input) return undefined;
  const own = plan.definitions.map(({ column, expr }) => ({ column, expr: withConstants(expr, input) }));
  return own.every(({ expr }) => expr.kind === 'literal') ? [...input, ...own] : undefined;
}
