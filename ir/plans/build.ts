import { and } from '../expressions/build.ts';
import type { Expr } from '../expressions/expression.ts';
import type { Definition, Join, JoinType, Plan } from './plan.ts';

/** The rows that pass all the predicates; the input itself if there are none. */
export function filter(input: Plan, predicates: readonly Expr[]): Plan {
  return predicates.length === 0 ? input : { kind: 'filter', input, condition: and(predicates) };
}

/** The input with more columns; the input itself if there are none. */
export function compute(input: Plan, definitions: readonly Definition[]): Plan {
  return definitions.length === 0 ? input : { kind: 'compute', input, definitions };
}

/** A join on all the predicates. */
export function join(type: Exclude<JoinType, 'mark'>, left: Plan, right: Plan, predicates: readonly Expr[]): Join {
  return { kind: 'join', type, left, right, condition: and(predicates) };
}
