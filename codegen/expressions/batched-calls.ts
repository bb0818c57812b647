import { TRUE } from '../../ir/expressions/build.ts';
import type { Call, Expr } from '../../ir/expressions/expression.ts';
import { whenReached } from '../../ir/expressions/reach.ts';
import { type CallFields, callFieldsOf } from '../abi/call-fields.ts';
import { emitterOf } from './calls.ts';

/** A call of JavaScript that is made ahead of its expression, for the rows in which that would reach it. */
export interface BatchedCall extends CallFields {
  readonly condition: Expr;
}

/** Each takes a pass over the batch. Any more are made row by row. */
const MAX_CALLS = 16;

/**
 * The calls that have no emitter and are made often, each after those in its operands.
 * It does not look into what is `known`.
 */
export function plainCallsIn(exprs: readonly Expr[], known: readonly Expr[] = []): Call[] {
  const seen = new Set(known);
  const visit = (expr: Expr): Call[] => {
    if (seen.has(expr)) return [];
    seen.add(expr);
    const inner = expr.args.flatMap(visit);
    return expr.kind === 'call' && !expr.operation.seldom && !emitterOf(expr) ? [...inner, expr] : inner;
  };
  return exprs.flatMap(visit);
}

/** The calls to make for a whole batch, in order. One qualifies if all that it waits for come before it. */
export function batchedCallsOf(exprs: readonly Expr[]): BatchedCall[] {
  const batched: BatchedCall[] = [];
  for (const call of plainCallsIn(exprs).slice(0, MAX_CALLS)) {
    const condition = whenReached(exprs, call);
    const answered = batched.map((each) => each.call);
    if (plainCallsIn([condition, ...call.args], answered).length > 0) continue;
    batched.push({ ...callFieldsOf(call, condition !== TRUE), condition });
  }
  return batched;
}
