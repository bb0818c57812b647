import type { Node } from 'libpg-query';
import { and, caseOf, compare, not, or, TRUE } from '../../../ir/expressions/build.ts';
import type { ComparisonOperator, Expr } from '../../../ir/expressions/expression.ts';
import { structValue } from '../../../ir/functions/nested/build.ts';
import { compareValues } from '../../../ir/functions/typing/comparison.ts';
import { bodyIf } from '../syntax/nodes.ts';
import { counted, invalidQuery } from '../syntax/refusals.ts';
import type { ExpressionBinder } from './binder.ts';

const COMPARISONS: readonly ComparisonOperator[] = ['=', '<>', '<', '<=', '>', '>='];

export const comparisonNamed = (name: string): ComparisonOperator | undefined =>
  COMPARISONS.find((operator) => operator === name);

/** The values of `(a, b)`. Any other expression is a row of one. */
export function bindRow(node: Node | undefined, binder: ExpressionBinder): Expr[] {
  const row = bodyIf('RowExpr', node);
  return row ? binder.bindAll(row.args) : [binder.bind(node)];
}

export function checkWidths(left: readonly unknown[], right: readonly unknown[]): void {
  if (left.length === right.length && left.length > 0) return;
  throw invalidQuery(`cannot compare ${counted(left.length, 'value')} with ${right.length}`);
}

export const isOneStruct = (values: readonly Pick<Expr, 'type'>[]): boolean =>
  values.length === 1 && values[0].type.kind === 'struct';

/** Compares rows. Their order is that of the first pair that is not equal, and is unknown if that holds a NULL. */
export function compareRows(operator: ComparisonOperator, left: readonly Expr[], right: readonly Expr[]): Expr {
  if (left.length > 1 && isOneStruct(right)) return compareValues(operator, structValue(left), right[0]);
  if (right.length > 1 && isOneStruct(left)) return compareValues(operator, left[0], structValue(right));
  checkWidths(left, right);
  const pairwise = (each: ComparisonOperator): Expr[] => left.map((value, i) => compareValues(each, value, right[i]));
  const results = pairwise(operator);
  if (left.length === 1 || operator === '=' || operator === 'same') return and(results);
  if (operator === '<>') return or(results);
  const decides = pairwise('=').map((equal) => not(compare('same', equal, TRUE)));
  return caseOf(
    results.slice(0, -1).map((result, i) => [decides[i], result]),
    results[left.length - 1],
  );
}
