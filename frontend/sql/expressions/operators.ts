import type { A_Expr, Node } from 'libpg-query';
import { and, literal, not, or } from '../../../ir/expressions/build.ts';
import type { ComparisonOperator, Expr } from '../../../ir/expressions/expression.ts';
import { convert } from '../../../ir/functions/typing/casts.ts';
import { isAmong } from '../../../ir/functions/typing/comparison.ts';
import { isNumber } from '../../../ir/functions/typing/type-classes.ts';
import { DOUBLE } from '../../../ir/types.ts';
import { builtInName } from '../names/built-ins.ts';
import { bodyIf, itemsOf, present } from '../syntax/nodes.ts';
import type { ExpressionBinder } from './binder.ts';
import { applyFunction } from './calls/calls.ts';
import { againstArray } from './quantified-lists.ts';
import { bindRow, compareRows, comparisonNamed } from './rows.ts';
import { bindSingleRow } from './subqueries.ts';

export function bindOperator(node: A_Expr, binder: ExpressionBinder): Expr {
  const { kind = 'AEXPR_OP', lexpr, rexpr } = node;
  const name = builtInName(node.name);
  switch (kind) {
    case 'AEXPR_OP':
    case 'AEXPR_LIKE':
    case 'AEXPR_ILIKE':
    case 'AEXPR_SIMILAR': {
      const comparison = lexpr && comparisonNamed(name);
      if (comparison) return bindComparison(comparison, lexpr, present(rexpr), binder);
      const operands = lexpr ? [binder.bind(lexpr), binder.bind(rexpr)] : [binder.bind(rexpr)];
      const { dividesAsDoubles, text } = binder.context;
      const isQuotient =
        dividesAsDoubles &&
        text.isCallers &&
        name === '/' &&
        operands.length === 2 &&
        operands.every(({ type }) => isNumber(type));
      return applyFunction(name, isQuotient ? asDoubles(operands, binder) : operands, binder);
    }
    case 'AEXPR_NULLIF':
      return applyFunction('nullif', [binder.bind(lexpr), binder.bind(rexpr)], binder);
    case 'AEXPR_DISTINCT':
    case 'AEXPR_NOT_DISTINCT':
      return negatedIf(kind === 'AEXPR_DISTINCT', compareRows('same', bindRow(lexpr, binder), bindRow(rexpr, binder)));
    case 'AEXPR_IN':
      return negatedIf(name === '<>', isInList(repeatedRow(lexpr, binder), itemsOf(rexpr), binder));
    case 'AEXPR_OP_ANY':
    case 'AEXPR_OP_ALL':
      return againstArray(
        name,
        kind === 'AEXPR_OP_ALL',
        binder.steps.repeatable(binder.bind(lexpr)),
        present(rexpr),
        binder,
      );
    case 'AEXPR_BETWEEN':
    case 'AEXPR_NOT_BETWEEN':
    case 'AEXPR_BETWEEN_SYM':
    case 'AEXPR_NOT_BETWEEN_SYM': {
      const value = repeatedRow(lexpr, binder);
      const [low, high] = itemsOf(rexpr).map((bound) => repeatedRow(bound, binder));
      const inOrder = isBetween(value, low, high);
      return negatedIf(
        kind.includes('NOT'),
        kind.endsWith('SYM') ? or([inOrder, isBetween(value, high, low)]) : inOrder,
      );
    }
  }
}

/** The operands of a division that neither truncates nor fails. */
function asDoubles(operands: readonly Expr[], binder: ExpressionBinder): Expr[] {
  const [dividend, divisor] = operands.map((operand) => convert(operand, DOUBLE));
  return [dividend, applyFunction('nullif', [divisor, literal(DOUBLE, 0)], binder)];
}

const negatedIf = (negated: boolean, condition: Expr): Expr => (negated ? not(condition) : condition);

const repeatedRow = (node: Node | undefined, binder: ExpressionBinder): Expr[] =>
  bindRow(node, binder).map((value) => binder.steps.repeatable(value));

function bindComparison(operator: ComparisonOperator, left: Node, right: Node, binder: ExpressionBinder): Expr {
  if (!('RowExpr' in left)) return compareRows(operator, [binder.bind(left)], bindRow(right, binder));
  const row = repeatedRow(left, binder);
  const link = bodyIf('SubLink', right);
  return compareRows(
    operator,
    row,
    link?.subLinkType === 'EXPR_SUBLINK' ? bindSingleRow(link, binder) : repeatedRow(right, binder),
  );
}

const isBetween = (value: Expr[], low: Expr[], high: Expr[]): Expr =>
  and([compareRows('>=', value, low), compareRows('<=', value, high)]);

function isInList(row: Expr[], items: readonly Node[], binder: ExpressionBinder): Expr {
  if (row.length === 1) return isAmong(row[0], binder.bindAll(items));
  return or(items.map((item) => compareRows('=', row, bindRow(item, binder))));
}
