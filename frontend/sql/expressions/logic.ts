import type { BoolExpr, BooleanTest, CaseExpr, CoalesceExpr, Node, NullTest } from 'libpg-query';
import { and, caseOf, compare, FALSE, isNull, literal, not, or, TRUE } from '../../../ir/expressions/build.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { resolved } from '../../../ir/functions/typing/casts.ts';
import { unify } from '../../../ir/functions/typing/common-type.ts';
import { compareValues } from '../../../ir/functions/typing/comparison.ts';
import { UNRESOLVED } from '../../../ir/functions/typing/type-classes.ts';
import { bodyIf, bodyOf, placeOf, present } from '../syntax/nodes.ts';
import type { ExpressionBinder } from './binder.ts';
import { applyFunction } from './calls/calls.ts';
import { bindQuantified, isQuantified } from './quantified.ts';
import { bindRow } from './rows.ts';

export function bindConnective({ boolop, args = [] }: BoolExpr, binder: ExpressionBinder): Expr {
  const operands = args.map((arg) => binder.bindBoolean(arg));
  if (boolop === 'NOT_EXPR') return not(operands[0]);
  return boolop === 'AND_EXPR' ? and(operands) : or(operands);
}

/**
 * A condition that is true exactly where the node has the value `wanted`. A filter need not tell false from NULL,
 * which lets IN become a plain semi join.
 */
export function bindTest(node: Node, binder: ExpressionBinder, wanted = true): Expr {
  const key = binder.allows.grouping?.keyWritten(node);
  const connective = !key && bodyIf('BoolExpr', node);
  if (connective) {
    const { boolop, args = [] } = connective;
    binder.context.nesting.enter();
    const tests = args.map((arg) => bindTest(arg, binder, boolop === 'NOT_EXPR' ? !wanted : wanted));
    binder.context.nesting.leave();
    // By De Morgan's laws, AND is false where any operand is, and OR where all are.
    return (boolop === 'AND_EXPR') === wanted ? and(tests) : or(tests);
  }
  const link = !key && bodyIf('SubLink', node);
  if (link && isQuantified(link)) return binder.context.text.at(link, () => bindQuantified(link, binder).is(wanted));
  return wanted ? binder.bindBoolean(node) : not(binder.bindBoolean(node));
}

export function bindNullTest({ arg, nulltesttype }: NullTest, binder: ExpressionBinder): Expr {
  const tests = bindRow(arg, binder).map((value) => isNull(resolved(value)));
  return and(nulltesttype === 'IS_NULL' ? tests : tests.map(not));
}

export function bindBooleanTest({ arg, booltesttype = 'IS_TRUE' }: BooleanTest, binder: ExpressionBinder): Expr {
  const value = binder.bindBoolean(arg);
  const truth = booltesttype.endsWith('TRUE') ? TRUE : FALSE;
  const test = booltesttype.endsWith('UNKNOWN') ? isNull(value) : compare('same', value, truth);
  return booltesttype.startsWith('IS_NOT') ? not(test) : test;
}

export function bindCase({ arg, args = [], defresult }: CaseExpr, binder: ExpressionBinder): Expr {
  const { steps, context } = binder;
  const operand = arg && steps.repeatable(resolved(binder.bind(arg)));
  const bindWhen = (node: Node): Expr =>
    operand
      ? context.text.at(placeOf(node), () => compareValues('=', operand, binder.bind(node)))
      : binder.bindBoolean(node);
  const conditions: Expr[] = [];
  const results: Expr[] = [];
  // A subquery in a branch is a join below the CASE, so it has to be told which rows take the branch.
  const noneOfFirst = (count: number): Expr => not(compare('same', or(conditions.slice(0, count)), TRUE));
  for (const [i, branch] of args.entries()) {
    const { expr, result } = bodyOf('CaseWhen', branch);
    const isReached = () => noneOfFirst(i);
    const isTaken = () => and([isReached(), conditions[i]]);
    conditions.push(steps.guarded(isReached, () => bindWhen(present(expr))));
    results.push(steps.guarded(isTaken, () => binder.bind(result)));
  }
  const takesNone = () => noneOfFirst(args.length);
  results.push(defresult ? steps.guarded(takesNone, () => binder.bind(defresult)) : literal(UNRESOLVED, null));
  const values = unify(results, 'CASE');
  return caseOf(
    conditions.map((condition, i) => [condition, values[i]]),
    values[args.length],
  );
}

/** Each argument is a branch, which is taken where all before it are NULL. */
export function bindCoalesce({ args = [] }: CoalesceExpr, binder: ExpressionBinder): Expr {
  const values: Expr[] = [];
  for (const [i, arg] of args.entries()) {
    const isReached = () => and(values.slice(0, i).map((value) => isNull(resolved(value))));
    values.push(i === 0 ? binder.bind(arg) : binder.steps.guarded(isReached, () => binder.bind(arg)));
  }
  return applyFunction('coalesce', values, binder);
}
