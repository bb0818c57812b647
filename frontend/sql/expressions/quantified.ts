import type { SubLink } from 'libpg-query';
import { and, caseOf, coalesce, compare, FALSE, isNull, not, or, ref, TRUE } from '../../../ir/expressions/build.ts';
import { NEGATED } from '../../../ir/expressions/evaluate.ts';
import type { ComparisonOperator, Expr } from '../../../ir/expressions/expression.ts';
import { MAX, MIN } from '../../../ir/functions/aggregate/accumulators.ts';
import { structValue } from '../../../ir/functions/nested/build.ts';
import { resolveAs } from '../../../ir/functions/typing/casts.ts';
import { align } from '../../../ir/functions/typing/comparison.ts';
import { nullOf } from '../../../ir/functions/typing/constants.ts';
import { filter, readShared } from '../../../ir/plans/build.ts';
import type { Query, Relation } from '../../../ir/plans/plan.ts';
import { BOOLEAN } from '../../../ir/types.ts';
import { builtInName } from '../names/built-ins.ts';
import { Aggregations } from '../plans/aggregations.ts';
import { toQuery } from '../plans/output.ts';
import { bodyOf } from '../syntax/nodes.ts';
import type { ExpressionBinder } from './binder.ts';
import { applyOperator } from './calls/calls.ts';
import { bindRow, checkWidths, comparisonNamed, isOneStruct } from './rows.ts';

/** IN, ANY or ALL over a subquery. Call one method, once: each adds the joins that it needs. */
interface Quantified {
  /** True, false or NULL. */
  value(): Expr;
  /** A condition that holds exactly where the value is `wanted`. */
  is(wanted: boolean): Expr;
}

export const isQuantified = ({ subLinkType }: SubLink): boolean =>
  subLinkType === 'ANY_SUBLINK' || subLinkType === 'ALL_SUBLINK';

/** Binds a subquery that may read the columns of the clause around it. */
export function subqueryOf({ subselect }: SubLink, binder: ExpressionBinder): Query {
  const { context } = binder;
  return toQuery(context.bindQuery(bodyOf('SelectStmt', subselect), { ...context, outer: binder }));
}

/**
 * ANY is true if some row makes the test true. Failing that it is NULL if some row makes the test NULL, and else
 * false. Each of the two questions is a join that has a yes or a no for an answer. ALL is NOT ANY of the opposite test.
 */
export function bindQuantified(link: SubLink, binder: ExpressionBinder): Quantified {
  const all = link.subLinkType === 'ALL_SUBLINK';
  const written = link.operName ? builtInName(link.operName) : '=';
  const comparison = comparisonNamed(written);
  const operator = all ? comparison && NEGATED[comparison] : comparison;
  const row = bindRow(link.testexpr, binder);
  const subquery = subqueryOf(link, binder);
  const operands = row.length > 1 && isOneStruct(subquery.columns) ? [structValue(row)] : row;
  checkWidths(operands, subquery.columns);
  const left = operands.map((operand, i) => binder.steps.repeatable(resolveAs(operand, subquery.columns[i].type)));
  const test = ({ columns }: Relation): Expr => {
    const result = applyOperator(operator ?? written, left, columns.map(ref), binder);
    return all && !operator ? not(result) : result;
  };
  const someTrue = (rows: Relation): Expr =>
    operator && operator !== '=' && left.length === 1
      ? holdsForAnExtreme(operator, left[0], rows, binder)
      : binder.steps.mark(rows.plan, [test(rows)]);
  const reader = (): Relation => readShared('subquery', subquery);
  const someNull = (): Expr =>
    left.length === 1 ? meetsNull(left[0], reader(), binder) : rowMeetsNull(left, reader, test, binder);
  return {
    value: () =>
      caseOf(
        [
          [someTrue(reader()), all ? FALSE : TRUE],
          [someNull(), nullOf(BOOLEAN)],
        ],
        all ? TRUE : FALSE,
      ),
    is: (wanted) => (wanted !== all ? someTrue(subquery) : and([not(someTrue(reader())), not(someNull())])),
  };
}

/** An inequality holds for some value if it does for the least or the greatest, which spares comparing every pair. */
function holdsForAnExtreme(
  operator: ComparisonOperator,
  operand: Expr,
  rows: Relation,
  binder: ExpressionBinder,
): Expr {
  const [left, right] = align(operand, ref(rows.columns[0]));
  const totals = new Aggregations();
  const extremes = operator === '<>' ? [MIN, MAX] : [operator[0] === '>' ? MIN : MAX];
  const tests = extremes.map((extreme) => compare(operator, left, totals.add(extreme, [right])[0]));
  binder.steps.attach(totals.over(rows.plan));
  return coalesce([or(tests), FALSE]);
}

/** Whether there is a row, and either side has a NULL. */
function meetsNull(operand: Expr, { plan, columns }: Relation, binder: ExpressionBinder): Expr {
  const totals = new Aggregations();
  const [hasNull] = totals.add(MAX, [isNull(ref(columns[0]))]);
  binder.steps.attach(totals.over(plan));
  return and([not(isNull(hasNull)), or([hasNull, isNull(operand)])]);
}

/** Only a row with a NULL, on either side, has to be compared with all the rows of the other. */
function rowMeetsNull(
  operands: Expr[],
  reader: () => Relation,
  test: (rows: Relation) => Expr,
  binder: ExpressionBinder,
): Expr {
  const [partial, every] = [reader(), reader()];
  const withNull = filter(partial.plan, [or(partial.columns.map(ref).map(isNull))]);
  return or([
    binder.steps.mark(withNull, [isNull(test(partial))]),
    binder.steps.mark(every.plan, [or(operands.map(isNull)), isNull(test(every))]),
  ]);
}
