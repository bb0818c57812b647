import { call, literal } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { LIKE } from '../../expressions/primitives/text.ts';
import { CONTAINS, ENDS_WITH, STARTS_WITH } from '../../functions/text/slicing.ts';
import { MAX_PARSED_LENGTH } from '../../long-text.ts';

/** One stretch of exact text, with a `%` before it, after it, or both. */
const SIMPLE_PATTERN = /^(%?)([^%_\\]+)(%?)$/;

/**
 * Makes a LIKE with a simple pattern the search that it is. The compiler looks for any pattern's exact parts in
 * compressed text, which is worth a module for each value of a parameter.
 */
export function withFixedPattern(expr: Expr): Expr {
  if (expr.kind !== 'call' || expr.operation !== LIKE) return expr;
  const [text, pattern] = expr.args;
  if (pattern.kind !== 'literal' || typeof pattern.value !== 'string') return expr;
  const [, before, exact, after] =
    (pattern.value.length <= MAX_PARSED_LENGTH && SIMPLE_PATTERN.exec(pattern.value)) || [];
  if (!before && !after)
    return pattern.parameter ? call(LIKE, expr.type, text, { ...pattern, parameter: false }) : expr;
  return call(before ? (after ? CONTAINS : ENDS_WITH) : STARTS_WITH, expr.type, text, literal(pattern.type, exact));
}
