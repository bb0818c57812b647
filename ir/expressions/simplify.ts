import { SinterError } from '../errors.ts';
import { familyOf } from '../types.ts';
import { and, compare, FALSE, inSet, literal, not, or, TRUE } from './build.ts';
import { canFail, domainOf } from './domain.ts';
import { sameExpr } from './equality.ts';
import { ACCEPTS_ORDER, evaluate, MIRRORED, NEGATED } from './evaluate.ts';
import type { Comparison, Expr } from './expression.ts';
import { integerComparison, narrowed } from './javascript/narrow.ts';
import { withoutPacking } from './nested-identities.ts';
import { derived, isNullLiteral } from './parameter-trace.ts';
import { CONVERT } from './primitives/exact.ts';
import { mapArgs, memoised } from './traverse.ts';

/** Constant folding, and identities. A constant that would raise an error stays, as no row may reach it. */
export const simplify: (expr: Expr) => Expr = memoised((expr) => simplifyNode(mapArgs(expr, simplify)));

/** Simplifies a node whose operands are already simple. */
export function simplifyNode(expr: Expr): Expr {
  const { args } = expr;
  if (args.length === 0 && expr.kind !== 'call') return expr;
  if (args.every((arg) => arg.kind === 'literal')) return folded(expr);
  switch (expr.kind) {
    case 'call': {
      if (!expr.operation.acceptsNull && args.some(isNullLiteral)) return literal(expr.type, null);
      const narrower = narrowed(expr) ?? withoutPacking(expr);
      return narrower ? simplify(narrower) : expr;
    }
    case 'compare':
      return simplifyComparison(expr);
    case 'and':
      return args.some((arg) => arg.kind === 'literal' && arg.value === 0) ? FALSE : and(args);
    case 'or':
      return args.some((arg) => arg.kind === 'literal' && arg.value === 1) ? TRUE : simplifyDisjunction(or(args));
    case 'not':
      return negated(args[0]);
    case 'isNull':
      return domainOf(args[0]).nullable || canFail(args[0]) ? expr : FALSE;
    case 'coalesce': {
      const present = args.filter((arg) => !isNullLiteral(arg));
      const neverNull = present.findIndex((arg) => !domainOf(arg).nullable);
      const reachable = neverNull < 0 ? present : present.slice(0, neverNull + 1);
      return reachable.length === 1 ? reachable[0] : withArgs(expr, reachable);
    }
    case 'case':
      return simplifyCase(expr);
    default:
      return expr;
  }
}

const withArgs = (expr: Expr, args: Expr[]): Expr => (args.length === expr.args.length ? expr : { ...expr, args });

/** Plans are cached, so a text that outgrows its operands by this much is left to be made when the query runs. */
const MAX_FOLDED_GROWTH = 2 ** 22;

const lengthOf = (expr: Expr): number =>
  expr.kind === 'literal' && typeof expr.value === 'string' ? expr.value.length : 0;

function folded(expr: Expr): Expr {
  if (expr.kind === 'call' && expr.operation.volatile) return expr;
  const constant = derived(expr.args, (args) => constantFor(args === expr.args ? expr : { ...expr, args }));
  return constant ?? expr;
}

function constantFor(expr: Expr): Expr | undefined {
  const parameter = expr.args.some((arg) => arg.kind === 'literal' && arg.parameter);
  try {
    const constant = literal(expr.type, evaluate(expr), parameter);
    const given = expr.args.reduce((sum, arg) => sum + lengthOf(arg), 0);
    return lengthOf(constant) > given + MAX_FOLDED_GROWTH ? undefined : constant;
  } catch (error) {
    if (error instanceof SinterError) return undefined;
    throw error;
  }
}

/** Strips conversions that keep the integer and cannot fail. */
export function withoutConversion(expr: Expr): Expr {
  const converts = expr.kind === 'call' && expr.operation === CONVERT && !canFail(expr);
  return converts ? withoutConversion(expr.args[0]) : expr;
}

function simplifyComparison(expr: Comparison): Expr {
  const { operator, args } = expr;
  const [left, right] = args;
  if (left.kind === 'literal') return simplifyNode(compare(MIRRORED[operator], right, left));
  const ofIntegers = integerComparison(operator, args);
  if (ofIntegers) return simplify(ofIntegers);
  const [a, b] = args.map(domainOf);
  if (operator === 'same') return a.nullable || b.nullable ? expr : simplifyNode(compare('=', left, right));
  if (isNullLiteral(right)) return literal(expr.type, null);
  if (familyOf(left.type) !== 'exact' || a.nullable || b.nullable || canFail(expr)) return expr;
  // The ranges say which of less, equal and greater can occur. The operator may treat all of those alike.
  const possibleOrders = [
    a.range.min < b.range.max && -1,
    a.range.min <= b.range.max && b.range.min <= a.range.max && 0,
    a.range.max > b.range.min && 1,
  ];
  const outcomes = new Set(possibleOrders.filter((order) => order !== false).map(ACCEPTS_ORDER[operator]));
  if (outcomes.size > 1) return expr;
  return outcomes.has(true) ? TRUE : FALSE;
}

/** Turns `x = 1 OR x = 2` into `x IN (1, 2)`. */
function simplifyDisjunction(expr: Expr): Expr {
  const operand = expr.kind === 'or' ? expr.args[0].args.at(0) : undefined;
  if (operand?.kind !== 'column' && operand?.kind !== 'lookup') return expr;
  const lists = expr.args.map((term) => {
    if (term.kind === 'in' && sameExpr(term.args[0], operand)) return term.values;
    if (term.kind !== 'compare' || term.operator !== '=' || !sameExpr(term.args[0], operand)) return undefined;
    const constant = term.args[1];
    return constant.kind === 'literal' && !constant.parameter && constant.value !== null ? [constant.value] : undefined;
  });
  return lists.every((list) => list !== undefined) ? inSet(operand, lists.flat()) : expr;
}

/** NOT of a simple expression, moved as far down as it goes. */
function negated(expr: Expr): Expr {
  if (expr.kind === 'literal') return folded(not(expr));
  if (expr.kind === 'not') return expr.args[0];
  if (expr.kind === 'or') return and(expr.args.map(negated));
  if (expr.kind === 'and') return or(expr.args.map(negated));
  const operator = expr.kind === 'compare' && NEGATED[expr.operator];
  return operator ? compare(operator, expr.args[0], expr.args[1]) : not(expr);
}

function simplifyCase(expr: Expr): Expr {
  const kept: Expr[] = [];
  let otherwise = expr.args[expr.args.length - 1];
  for (let at = 0; at + 1 < expr.args.length; at += 2) {
    const [when, then] = [expr.args[at], expr.args[at + 1]];
    if (when.kind !== 'literal') kept.push(when, then);
    else if (when.value === 1) {
      otherwise = then;
      break;
    }
  }
  return kept.length === 0 ? otherwise : withArgs(expr, [...kept, otherwise]);
}
