import { and, compare } from '../../../expressions/build.ts';
import { isExactNumber, scaleOf } from '../../../functions/typing/type-classes.ts';
import type { Join, Plan } from '../../../plans/plan.ts';
import { outputColumns } from '../../../plans/traverse.ts';
import { type SqlType, sameType } from '../../../types.ts';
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
  const [leftStart, rightStart] = [bounds.find((bound) => !isLower(bound))?.left, bounds.find(isLower)?.right];
  if (!leftStart || !rightStart || !areComparable(leftStart.type, rightStart.type)) return undefined;
  const copy = sidesCopier(join);
  const inputs = (['<=', '>'] as const).map((operator) => {
    const { left, right, adapt } = copy();
    const condition = adapt(and([compare(operator, leftStart, rightStart), join.condition]));
    const plan = joinBand({ ...join, left: left.plan, right: right.plan, condition });
    return { plan, columns: [...left.columns, ...right.columns] };
  });
  return { kind: 'union', inputs, columns: outputColumns(join) };
}
