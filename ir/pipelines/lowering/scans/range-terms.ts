import { expected } from '../../../errors.ts';
import type { Column, Expr } from '../../../expressions/expression.ts';
import { forEstimates } from '../../../expressions/parameter-trace.ts';
import { withoutConversion } from '../../../expressions/simplify.ts';
import { intersect, type Range, spanning } from '../../../range.ts';
import { boundsOf, familyOf } from '../../../types.ts';

/** The bounds within which a term holds, if it says just that of an exact column. */
export function asRange(term: Expr): { column: Column; bounds: Range } | undefined {
  if (term.kind === 'column') return { column: term.column, bounds: spanning(1n) };
  if (term.kind !== 'compare' && term.kind !== 'in') return undefined;
  const operand = withoutConversion(term.args[0]);
  if (operand.kind !== 'column' || familyOf(operand.type) !== 'exact') return undefined;
  const { column } = operand;
  if (term.kind === 'in') {
    const [min, max] = [BigInt(term.values[0] ?? 0), BigInt(term.values.at(-1) ?? 0)];
    return max - min + 1n === BigInt(term.values.length) ? { column, bounds: { min, max } } : undefined;
  }
  const constant = term.args[1];
  if (constant.kind !== 'literal' || constant.value === null || term.operator === '<>') return undefined;
  const value = BigInt(constant.value);
  const { min, max } = boundsOf(column.type);
  const bounds = {
    '=': spanning(value),
    same: spanning(value),
    '<': { min, max: value - 1n },
    '<=': { min, max: value },
    '>': { min: value + 1n, max },
    '>=': { min: value, max },
  };
  return { column, bounds: bounds[term.operator] };
}

/** A range drops NULLs, so one that holds every value tests `IS NOT NULL` on the bitmap alone. */
function asWholeRange({ kind, args: [negated] }: Expr): { column: Column; bounds: Range } | undefined {
  const operand = kind === 'not' && negated.kind === 'isNull' ? negated.args[0] : undefined;
  if (operand?.kind !== 'column' || familyOf(operand.type) !== 'exact') return undefined;
  return { column: operand.column, bounds: boundsOf(operand.type) };
}

/** The column that a term bounds. That does not depend on the value of a parameter. */
export const boundedColumn = (term: Expr): Column | undefined => boundingOf(term)?.column;

const boundingOf = (term: Expr) => asRange(term.kind === 'compare' ? forEstimates(term) : term) ?? asWholeRange(term);

/** The bounds within which some terms on one column all hold. They see a traced parameter's value without a tie to it. */
export const rangeOfTerms = (terms: readonly Expr[]): Range =>
  terms.map((term) => expected(boundingOf(term), 'range').bounds).reduce((range, next) => intersect(range, next));
