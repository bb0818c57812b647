import type { Column, Expr } from '../../expressions/expression.ts';
import { conjuncts } from '../../expressions/traverse.ts';
import type { Join } from '../../plans/plan.ts';
import { outputSet } from '../../plans/traverse.ts';
import { columnsOf, isEquality } from '../filters/predicates.ts';

/** A join's condition as the engine runs it: keys that pair up by position, and a test on each pair of rows. */
export interface JoinCondition {
  readonly leftKeys: readonly Expr[];
  readonly rightKeys: readonly Expr[];
  readonly residual: readonly Expr[];
}

/** The operands of an equality between two sides, the left side's first. Any column that is not left is right. */
export function keyPair(term: Expr, isLeft: (column: Column) => boolean): readonly [Expr, Expr] | undefined {
  if (!isEquality(term)) return undefined;
  const [first, second] = term.args.map((arg) => {
    const columns = columnsOf(arg);
    if (columns.length === 0) return undefined;
    if (columns.every(isLeft)) return 'left';
    return columns.some(isLeft) ? undefined : 'right';
  });
  if (!first || !second || first === second) return undefined;
  return first === 'left' ? [term.args[0], term.args[1]] : [term.args[1], term.args[0]];
}

/** Sorts the terms of a condition into keys and the rest. */
export function splitCondition(terms: readonly Expr[], isLeft: (column: Column) => boolean): JoinCondition {
  const [leftKeys, rightKeys, residual]: Expr[][] = [[], [], []];
  for (const term of terms) {
    const pair = keyPair(term, isLeft);
    if (!pair) residual.push(term);
    else {
      leftKeys.push(pair[0]);
      rightKeys.push(pair[1]);
    }
  }
  return { leftKeys, rightKeys, residual };
}

/** {@link splitCondition} for a join node. */
export function conditionOf({ condition, left }: Join): JoinCondition {
  return splitCondition(conjuncts(condition), (column) => outputSet(left).has(column));
}
