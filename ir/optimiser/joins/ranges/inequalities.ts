import { mayRaise } from '../../../expressions/domain.ts';
import { sameExpr } from '../../../expressions/equality.ts';
import type { Expr } from '../../../expressions/expression.ts';
import { MULTIPLY } from '../../../expressions/primitives/exact.ts';
import { FLOAT_ADD, FLOAT_SUBTRACT } from '../../../expressions/primitives/float.ts';
import { withoutConversion } from '../../../expressions/simplify.ts';
import { conjuncts, isVolatile, memoised } from '../../../expressions/traverse.ts';
import type { Join } from '../../../plans/plan.ts';
import { outputSet } from '../../../plans/traverse.ts';
import { asInequality, type JoinInequality } from '../condition.ts';

export type Side = 'left' | 'right';

export const otherSide = (side: Side): Side => (side === 'left' ? 'right' : 'left');

/** A term of a join's condition. Its `left` is the operand of whichever side was asked for. */
export interface Bound extends JoinInequality {
  readonly term: Expr;
}

/** `low <= point <= high`, where the point comes from one side and the interval from the other. One end may be open. */
export interface Band {
  /** The side that has the points. */
  readonly side: Side;
  /** The bounds' own operands rise strictly with it. */
  readonly point: Expr;
  readonly lower?: Bound;
  readonly upper?: Bound;
}

/** A sum of doubles overflows only if both operands are astronomical, so it may be computed for every row. */
export const isSafe: (expr: Expr) => boolean = memoised((expr) => {
  const isSum = expr.kind === 'call' && (expr.operation === FLOAT_ADD || expr.operation === FLOAT_SUBTRACT);
  return (isSum || !mayRaise(expr)) && expr.args.every(isSafe);
});

/** The inequalities between the sides of a join that may be evaluated ahead of its other terms. */
export function boundsOn(join: Join, side: Side): Bound[] {
  return conjuncts(join.condition).flatMap((term) => {
    const bound = asInequality(term, (column) => outputSet(join[side]).has(column));
    return bound && isSafe(term) && !isVolatile(term) ? [{ ...bound, term }] : [];
  });
}

export const isLower = ({ operator }: JoinInequality): boolean => operator.startsWith('>');

/** A decimal is multiplied up to the scale of what it is compared with, which keeps its order. */
export function withoutScaling(expr: Expr): { readonly operand: Expr; readonly factors: readonly Expr[] } {
  const bare = withoutConversion(expr);
  const factor = bare.kind === 'call' && bare.operation === MULTIPLY ? bare.args[1] : undefined;
  if (factor?.kind !== 'literal' || !(Number(factor.value) > 0)) return { operand: bare, factors: [] };
  const { operand, factors } = withoutScaling(bare.args[0]);
  return { operand, factors: [factor, ...factors] };
}

/** A band with both ends, if one side has its points. */
export function bandOf(join: Join, side: Side): Required<Band> | undefined {
  const bounds = boundsOn(join, side);
  for (const lower of bounds.filter(isLower)) {
    const point = withoutScaling(lower.left).operand;
    const upper = bounds.find((bound) => !isLower(bound) && sameExpr(withoutScaling(bound.left).operand, point));
    if (upper) return { side, point, lower, upper };
  }
  return undefined;
}

/** The first inequality, as a band with one end. */
export function openBandOf(join: Join, side: Side): Band | undefined {
  const bound = boundsOn(join, side).at(0);
  return bound && { side, point: bound.left, [isLower(bound) ? 'lower' : 'upper']: bound };
}
