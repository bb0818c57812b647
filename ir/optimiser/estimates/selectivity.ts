import type { Column, Comparison, Expr } from '../../expressions/expression.ts';
import { forEstimates } from '../../expressions/parameter-trace.ts';
import { conjuncts } from '../../expressions/traverse.ts';
import { compareData, type Datum, lowerBound } from '../../scalar.ts';
import type { ColumnEstimates } from '../../sources/statistics.ts';
import { type PlanEstimates, profileOfExpr, varietyOf } from './profile.ts';

/** The guess for a condition that no statistic speaks about. */
const UNKNOWN = 0.25;
/** A guess: a column that is tested for NULL is likely to have some, but mostly values. */
const UNKNOWN_NULLS = 0.1;

function estimatesOf(expr: Expr, input: PlanEstimates): ColumnEstimates | undefined {
  const { origin } = profileOfExpr(expr, input);
  return origin?.table.estimates(origin.index);
}

/** The fraction of rows that pass a condition, from distinct counts and histograms. */
function selectivityOf(condition: Expr, input: PlanEstimates): number {
  const { args } = condition;
  switch (condition.kind) {
    case 'literal':
      return condition.value === 1 ? 1 : 0;
    case 'and':
      return conjunctionSelectivity(conjuncts(condition), input);
    case 'or':
      return 1 - args.reduce((failing, arg) => failing * (1 - selectivityOf(arg, input)), 1);
    case 'not':
      return 1 - selectivityOf(args[0], input);
    case 'isNull':
      return Math.max(estimatesOf(args[0], input)?.nullFraction ?? UNKNOWN_NULLS, 1 / (input.rows + 1));
    case 'in':
      return Math.min(1, condition.values.length / varietyOf(args[0], input));
    case 'compare':
      return comparisonSelectivity(condition, input);
    default:
      return UNKNOWN;
  }
}

function comparisonSelectivity(comparison: Comparison, input: PlanEstimates): number {
  const { operator, args } = comparison;
  if (operator !== '=' && operator !== 'same' && operator !== '<>')
    return boundOf(comparison, input)?.passing ?? UNKNOWN;
  const equal = 1 / Math.max(varietyOf(args[0], input), varietyOf(args[1], input));
  return operator === '<>' ? Math.max(1 - equal, UNKNOWN) : equal;
}

/** A comparison that bounds a column on one side. */
interface ColumnBound {
  readonly column: Column;
  readonly side: 'lower' | 'upper';
  readonly passing: number;
}

function boundOf(term: Expr, input: PlanEstimates): ColumnBound | undefined {
  if (term.kind !== 'compare' || !['<', '<=', '>', '>='].includes(term.operator)) return undefined;
  const [operand, limit] = term.args;
  if (operand.kind !== 'column' || limit.kind !== 'literal' || limit.value === null) return undefined;
  const estimates = estimatesOf(operand, input);
  if (!estimates || estimates.histogram.length === 0) return undefined;
  const equal = 1 / Math.max(1, estimates.distinct);
  const takesEqual = term.operator === '<=' || term.operator === '>';
  const below = fractionBelow(estimates.histogram, limit.value) * (1 - equal) + (takesEqual ? equal : 0);
  const side = term.operator[0] === '<' ? 'upper' : 'lower';
  return { column: operand.column, side, passing: side === 'upper' ? below : 1 - below };
}

function fractionBelow(histogram: readonly Datum[], value: Datum): number {
  const next = lowerBound(histogram, value);
  if (next === 0) return 0;
  if (next === histogram.length) return 1;
  const [low, high] = [histogram[next - 1], histogram[next]];
  const interpolated = (Number(value) - Number(low)) / (Number(high) - Number(low));
  const within = typeof value !== 'string' && Number.isFinite(interpolated) ? interpolated : 0.5;
  return (next - 1 + (compareData(value, high) === 0 ? 1 : within)) / (histogram.length - 1);
}

/** Takes the terms as independent, except that the bounds on one column form a range. */
export function conjunctionSelectivity(terms: readonly Expr[], input: PlanEstimates): number {
  const ranges = new Map<Column, { lower: number; upper: number }>();
  let passing = 1;
  for (const term of terms.map(forEstimates)) {
    const bound = boundOf(term, input);
    if (!bound) passing *= selectivityOf(term, input);
    else {
      const range = ranges.get(bound.column) ?? { lower: 1, upper: 1 };
      ranges.set(bound.column, { ...range, [bound.side]: Math.min(range[bound.side], bound.passing) });
    }
  }
  for (const [column, { lower, upper }] of ranges) {
    passing *= Math.max(lower + upper - 1, 1 / (input.column(column)?.variety() ?? 1));
  }
  return passing;
}
