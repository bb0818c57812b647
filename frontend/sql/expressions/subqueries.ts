import type { SubLink } from 'libpg-query';
import { SinterError } from '../../../ir/errors.ts';
import { call, caseOf, coalesce, compare, literal, ref } from '../../../ir/expressions/build.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { COUNT, FIRST } from '../../../ir/functions/aggregate/accumulators.ts';
import { collected } from '../../../ir/functions/aggregate/lists.ts';
import { operation } from '../../../ir/functions/operation.ts';
import { integerLiteral } from '../../../ir/functions/typing/constants.ts';
import type { Plan } from '../../../ir/plans/plan.ts';
import { isSingleRow } from '../../../ir/plans/properties.ts';
import { Aggregations } from '../plans/aggregations.ts';
import { invalidQuery } from '../syntax/refusals.ts';
import type { ExpressionBinder } from './binder.ts';
import { bindQuantified, isQuantified, subqueryOf } from './quantified.ts';

const TOO_MANY_ROWS = operation(
  'too_many_rows',
  () => {
    throw new SinterError('TOO_MANY_ROWS', 'a subquery that is used as a value gave more than one row');
  },
  { fails: true },
);

function hasAtMostOneRow(plan: Plan): boolean {
  if (plan.kind === 'compute' || plan.kind === 'filter') return hasAtMostOneRow(plan.input);
  return isSingleRow(plan) || (plan.kind === 'limit' && (plan.count ?? Infinity) <= 1);
}

/** The values in a subquery's only row. A second row is an error, but only for a row that reads one of them. */
export function bindSingleRow(link: SubLink, binder: ExpressionBinder): Expr[] {
  const { plan, columns } = subqueryOf(link, binder);
  if (hasAtMostOneRow(plan)) {
    binder.steps.attach(plan);
    return columns.map(ref);
  }
  const totals = new Aggregations();
  const [count] = totals.add(COUNT, []);
  const values = columns.flatMap((column) => totals.add(FIRST, [ref(column)]));
  binder.steps.attach(totals.over(plan));
  const several = compare('>', count, integerLiteral(1));
  return values.map((value) => caseOf([[several, call(TOO_MANY_ROWS, value.type, count)]], value));
}

/** `ARRAY(subquery)`: the values of its one column, in its order. */
function bindArray(link: SubLink, binder: ExpressionBinder): Expr {
  const { plan, columns } = subqueryOf(link, binder);
  if (columns.length !== 1) throw invalidQuery(`the subquery of ARRAY must have one column, not ${columns.length}`);
  const totals = new Aggregations();
  const list = collected(ref(columns[0]), (accumulator, ...operands) => totals.add(accumulator, operands));
  binder.steps.attach(totals.over(plan));
  return coalesce([list, literal(list.type, '')]);
}

export function bindSubquery(link: SubLink, binder: ExpressionBinder): Expr {
  if (isQuantified(link)) return bindQuantified(link, binder).value();
  if (link.subLinkType === 'EXISTS_SUBLINK') return binder.steps.mark(subqueryOf(link, binder).plan);
  if (link.subLinkType === 'ARRAY_SUBLINK') return bindArray(link, binder);
  const values = bindSingleRow(link, binder);
  if (values.length === 1) return values[0];
  throw invalidQuery(`a subquery that is used as a value must have one column, not ${values.length}`);
}
