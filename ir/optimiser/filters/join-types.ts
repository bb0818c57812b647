import { literal } from '../../expressions/build.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { conjuncts } from '../../expressions/traverse.ts';
import { compute } from '../../plans/build.ts';
import type { Join, Plan } from '../../plans/plan.ts';
import { underFreshColumns } from '../../plans/rename.ts';
import { outputColumns, outputSet } from '../../plans/traverse.ts';
import type { Scalar } from '../../scalar.ts';
import { rejects } from './assumptions.ts';

/**
 * A cheaper join that differs only in rows which one of the predicates drops anyway, if there is one. Columns that the
 * cheaper join lacks become constants.
 */
export function narrowedJoin(join: Join, predicates: readonly Expr[]): Plan | undefined {
  const { type, left, right, mark } = join;
  const dropsPadded = (side: Plan) => rejects(predicates, outputSet(side), null);
  if (type === 'full') {
    if (dropsPadded(left)) return { ...join, type: 'left' };
    if (dropsPadded(right)) return { ...join, type: 'left', left: right, right: left };
  } else if (type === 'left') {
    if (dropsPadded(right)) return { ...join, type: 'inner' };
    if (predicates.some((predicate) => dropsMatches(predicate, join))) {
      const { plan, adapt } = underFreshColumns(right);
      return existence({ ...join, right: plan, condition: adapt(join.condition) }, 'anti', outputColumns(right), null);
    }
  } else if (mark) {
    if (rejects(predicates, new Set([mark]), 0)) return existence(join, 'semi', [mark], 1);
    if (rejects(predicates, new Set([mark]), 1)) return existence(join, 'anti', [mark], 0);
  }
  return undefined;
}

/** Whether the predicate asks for a NULL in a right column that has none in any match. */
function dropsMatches({ kind, args: [operand] }: Expr, { right, condition }: Join): boolean {
  if (kind !== 'isNull' || operand.kind !== 'column' || !outputSet(right).has(operand.column)) return false;
  return rejects(conjuncts(condition), new Set([operand.column]), null);
}

/** The join as one that only filters its left input. The columns that it no longer yields all hold `value`. */
function existence(join: Join, type: 'semi' | 'anti', lost: readonly Column[], value: Scalar): Plan {
  const constants = lost.map((column) => ({ column, expr: literal(column.type, value) }));
  return compute({ ...join, type, mark: undefined }, constants);
}
