import { and, compare } from '../../../expressions/build.ts';
import type { Expr } from '../../../expressions/expression.ts';
import { withoutConversion } from '../../../expressions/simplify.ts';
import { isExactNumber, scaleOf } from '../../../functions/typing/type-classes.ts';
import type { Join, Plan } from '../../../plans/plan.ts';
import { outputColumns } from '../../../plans/traverse.ts';
import { compareData, type Datum } from '../../../scalar.ts';
import { type SqlType, sameType } from '../../../types.ts';
import { profileOf } from '../../estimates/cardinality.ts';
import { profileOfExpr } from '../../estimates/profile.ts';
import { columnsOf } from '../../filters/predicates.ts';
import { sidesCopier } from '../copies.ts';
import { boundsOn, isLower } from './inequalities.ts';

const areComparable = (a: SqlType, b: SqlType): boolean =>
  sameType(a, b) || (isExactNumber(a) && isExactNumber(b) && scaleOf(a) === scaleOf(b));

/**
 * An inner join on `a.start <= b.finish AND b.start <= a.finish`. Of two intervals that overlap, the later one starts
 * within the other. So the pairs are split by which starts first, and each half is a band join.
 */
export function joinedByOverlap(join: Join, joinBand: (band: Join) => Plan): Plan | undefined {
  const bounds = boundsOn(join, 'left');
  const [upper, lower] = [bounds.find((bound) => !isLower(bound)), bounds.find(isLower)];
  if (!upper || !lower) return undefined;
  const [leftStart, rightStart] = [upper.left, lower.right];
  if (!areComparable(leftStart.type, rightStart.type)) return undefined;
  if (!areEnds(leftStart, lower.left, join.left) || !areEnds(rightStart, upper.right, join.right)) return undefined;
  const copy = sidesCopier(join);
  const inputs = (['<=', '>'] as const).map((operator) => {
    const { left, right, adapt } = copy();
    const condition = adapt(and([compare(operator, leftStart, rightStart), join.condition]));
    const plan = joinBand({ ...join, left: left.plan, right: right.plan, condition });
    return { plan, columns: [...left.columns, ...right.columns] };
  });
  return { kind: 'union', inputs, columns: outputColumns(join) };
}

/** Whether two values look like the ends of short intervals: one follows from the other, or their histograms keep step. */
function areEnds(start: Expr, finish: Expr, plan: Plan): boolean {
  if (columnsOf(start).some((column) => columnsOf(finish).includes(column))) return true;
  const [starts, finishes] = [start, finish].map((end) => {
    const { origin } = profileOfExpr(withoutConversion(end), profileOf(plan));
    return origin?.table.estimates(origin.index).histogram ?? [];
  });
  const keepsUp = (own: readonly Datum[], other: readonly Datum[]) =>
    own.slice(0, -2).every((bound, at) => compareData(bound, other[at + 2]) <= 0);
  if (starts.length < 3 || starts.length !== finishes.length || !areComparable(start.type, finish.type)) return false;
  return keepsUp(starts, finishes) && keepsUp(finishes, starts);
}
