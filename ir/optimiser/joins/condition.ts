import { and, onlyIf } from '../../expressions/build.ts';
import { canFail } from '../../expressions/domain.ts';
import { MIRRORED } from '../../expressions/evaluate.ts';
import type { Column, ComparisonOperator, Expr } from '../../expressions/expression.ts';
import { conjuncts, isVolatile } from '../../expressions/traverse.ts';
import type { Join } from '../../plans/plan.ts';
import { outputSet } from '../../plans/traverse.ts';
import { columnsOf } from '../filters/predicates.ts';

/** An equality between the two sides of a join. */
export interface JoinEquality {
  readonly left: Expr;
  readonly right: Expr;
  readonly operator: ComparisonOperator;
}

export interface JoinInequality extends JoinEquality {
  readonly operator: '<' | '<=' | '>' | '>=';
}

/** A join's condition as the engine runs it: keys, and a test on each pair of rows with equal keys. */
export interface JoinCondition {
  readonly keys: readonly JoinEquality[];
  readonly residual: readonly Expr[];
}

/** The one side whose columns an expression reads. Any column that is not left is right. */
function sideOf(expr: Expr, isLeft: (column: Column) => boolean): 'left' | 'right' | undefined {
  const columns = columnsOf(expr);
  if (columns.length === 0 || isVolatile(expr)) return undefined;
  if (columns.every(isLeft)) return 'left';
  return columns.some(isLeft) ? undefined : 'right';
}

/** The term as a key, if it is `=` or `same` with one operand from each side. */
export function asKey(term: Expr, isLeft: (column: Column) => boolean): JoinEquality | undefined {
  if (term.kind !== 'compare' || (term.operator !== '=' && term.operator !== 'same')) return undefined;
  const { operator, args } = term;
  const [first, second] = [sideOf(args[0], isLeft), sideOf(args[1], isLeft)];
  if (!first || !second || first === second) return undefined;
  return first === 'left' ? { left: args[0], right: args[1], operator } : { left: args[1], right: args[0], operator };
}

/** The term with its left side's operand first, if it is `<`, `<=`, `>` or `>=` with one operand from each side. */
export function asInequality(term: Expr, isLeft: (column: Column) => boolean): JoinInequality | undefined {
  if (term.kind !== 'compare' || !['<', '<=', '>', '>='].includes(term.operator)) return undefined;
  const sides = asKey({ ...term, operator: '=' }, isLeft);
  const operator = sides?.left === term.args[0] ? term.operator : MIRRORED[term.operator];
  return sides && { ...sides, operator: operator as JoinInequality['operator'] };
}

/** Sorts the terms of a condition into keys and the rest. */
export function splitCondition(terms: readonly Expr[], isLeft: (column: Column) => boolean): JoinCondition {
  const keys: JoinEquality[] = [];
  const residual: Expr[] = [];
  for (const term of terms) {
    let key = asKey(term, isLeft);
    if (key && canFail(term)) key = keys.length === 0 ? behindGuards(key, residual, isLeft) : undefined;
    if (key) keys.push(key);
    else residual.push(term);
  }
  return { keys, residual };
}

/** A key is computed for every row of its side, so one that can fail becomes NULL where an earlier term is not true. */
function behindGuards(
  key: JoinEquality,
  earlier: readonly Expr[],
  isLeft: (column: Column) => boolean,
): JoinEquality | undefined {
  const [left, right] = (['left', 'right'] as const).map((side) => {
    const guards = canFail(key[side]) ? earlier.filter((term) => sideOf(term, isLeft) === side) : [];
    return guards.length > 0 ? onlyIf(and(guards), key[side]) : key[side];
  });
  return key.operator === '=' || (left === key.left && right === key.right) ? { ...key, left, right } : undefined;
}

/** {@link splitCondition} for a join node. */
export function conditionOf({ condition, left }: Join): JoinCondition {
  return splitCondition(conjuncts(condition), (column) => outputSet(left).has(column));
}

/** The keys by which rows can be sent to partitions. One that can fail is computed for every row only if it is the first. */
export function routingKeys(join: Join): readonly JoinEquality[] {
  const { keys } = conditionOf(join);
  const safe = keys.filter(({ left, right }) => !canFail(left) && !canFail(right));
  return safe.length > 0 ? safe : keys.slice(0, 1);
}
