import type { A_Expr, Node } from 'libpg-query';
import { and, not, or } from '../../../ir/expressions/build.ts';
import type { ComparisonOperator, Expr } from '../../../ir/expressions/expression.ts';
import { isAmong } from '../../../ir/functions/typing/comparison.ts';
import { bodyIf, itemsOf, present } from '../syntax/nodes.ts';
import { unsupported } from '../syntax/refusals.ts';
import { applyFunction, applyOperator, builtInName } from './calls.ts';
import { parameterLiteral } from './parameters.ts';
import { bindRow, compareRows, comparisonNamed } from './rows.ts';
import type { Site } from './site.ts';
import { bindSingleRow } from './subqueries.ts';

export function bindOperator(node: A_Expr, site: Site): Expr {
  const { kind = 'AEXPR_OP', lexpr, rexpr } = node;
  const name = builtInName(node.name);
  switch (kind) {
    case 'AEXPR_OP':
    case 'AEXPR_LIKE':
    case 'AEXPR_ILIKE':
    case 'AEXPR_SIMILAR': {
      const comparison = lexpr && comparisonNamed(name);
      if (comparison) return bindComparison(comparison, lexpr, present(rexpr), site);
      return applyFunction(name, lexpr ? [site.bind(lexpr), site.bind(rexpr)] : [site.bind(rexpr)], site);
    }
    case 'AEXPR_NULLIF':
      return applyFunction('nullif', [site.bind(lexpr), site.bind(rexpr)], site);
    case 'AEXPR_DISTINCT':
    case 'AEXPR_NOT_DISTINCT':
      return negatedIf(kind === 'AEXPR_DISTINCT', compareRows('same', bindRow(lexpr, site), bindRow(rexpr, site)));
    case 'AEXPR_IN':
      return negatedIf(name === '<>', isInList(repeatedRow(lexpr, site), itemsOf(rexpr), site));
    case 'AEXPR_OP_ANY':
    case 'AEXPR_OP_ALL':
      return againstArray(name, kind === 'AEXPR_OP_ALL', site.steps.repeatable(site.bind(lexpr)), present(rexpr), site);
    // The four kinds of BETWEEN.
    default: {
      const value = repeatedRow(lexpr, site);
      const [low, high] = itemsOf(rexpr).map((bound) => repeatedRow(bound, site));
      const inOrder = isBetween(value, low, high);
      return negatedIf(
        kind.includes('NOT'),
        kind.endsWith('SYM') ? or([inOrder, isBetween(value, high, low)]) : inOrder,
      );
    }
  }
}

const negatedIf = (negated: boolean, condition: Expr): Expr => (negated ? not(condition) : condition);

const repeatedRow = (node: Node | undefined, site: Site): Expr[] =>
  bindRow(node, site).map((value) => site.steps.repeatable(value));

function bindComparison(operator: ComparisonOperator, left: Node, right: Node, site: Site): Expr {
  if (!('RowExpr' in left)) return compareRows(operator, [site.bind(left)], bindRow(right, site));
  const row = repeatedRow(left, site);
  const link = bodyIf('SubLink', right);
  return compareRows(
    operator,
    row,
    link?.subLinkType === 'EXPR_SUBLINK' ? bindSingleRow(link, site) : repeatedRow(right, site),
  );
}

const isBetween = (value: Expr[], low: Expr[], high: Expr[]): Expr =>
  and([compareRows('>=', value, low), compareRows('<=', value, high)]);

function isInList(row: Expr[], items: readonly Node[], site: Site): Expr {
  if (row.length === 1) return isAmong(row[0], site.bindAll(items));
  return or(items.map((item) => compareRows('=', row, bindRow(item, site))));
}

/** `value op ANY (array)` or `ALL`. There is no array type, so the elements are written out or are a parameter. */
function againstArray(operator: string, all: boolean, value: Expr, array: Node, site: Site): Expr {
  const elements = elementsOf(array, site);
  if (operator === (all ? '<>' : '=')) return negatedIf(all, isAmong(value, elements));
  const tests = elements.map((element) => applyOperator(operator, [value], [element], site));
  return all ? and(tests) : or(tests);
}

function elementsOf(array: Node, site: Site): Expr[] {
  const written = bodyIf('A_ArrayExpr', array);
  if (written) return site.bindAll(written.elements);
  const number = bodyIf('ParamRef', array)?.number ?? 0;
  const values = site.context.parameters[number - 1];
  if (Array.isArray(values)) return Array.from(values, (value) => parameterLiteral(value, number));
  throw unsupported('ANY or ALL over anything but a subquery, ARRAY[…] or an array parameter');
}
