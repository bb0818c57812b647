import type { Column, Comparison, Expr } from '../../ir/expressions/expression.ts';
import type { Datum } from '../../ir/scalar.ts';
import { compareData } from '../../ir/scalar.ts';
import { familyOf } from '../../ir/types.ts';
import type { Extent } from '../../storage/external/interchange/batches.ts';

type ExtentOf = (column: Column) => Extent | undefined;

const MIRRORED = { '<': '>', '<=': '>=', '>': '<', '>=': '<=', '=': '=', '<>': '<>', same: 'same' } as const;

/** Whether a condition may be true of some row, given what is proven about the columns. In doubt it may. */
export function mayHold(condition: Expr, extentOf: ExtentOf): boolean {
  const [first, second] = condition.args;
  const extent = (expr: Expr | undefined) => (expr?.kind === 'column' ? extentOf(expr.column) : undefined);
  const compares = (operand: Expr, operator: Comparison['operator'], value: Datum | null): boolean =>
    value === null || mayCompare(extent(operand), operator, value, familyOf(operand.type) === 'float');
  switch (condition.kind) {
    case 'and':
      return condition.args.every((arg) => mayHold(arg, extentOf));
    case 'or':
      return condition.args.some((arg) => mayHold(arg, extentOf));
    case 'isNull':
      return extent(first)?.mayHaveNulls ?? true;
    case 'not':
      return first.kind !== 'isNull' || (extent(first.args[0])?.mayHaveValues ?? true);
    case 'in':
      return condition.values.some((value) => compares(first, '=', value));
    case 'compare':
      if (second.kind === 'literal') return compares(first, condition.operator, second.value);
      return first.kind !== 'literal' || compares(second, MIRRORED[condition.operator], first.value);
    default:
      return true;
  }
}

function mayCompare(
  extent: Extent | undefined,
  operator: Comparison['operator'],
  value: Datum,
  isFloat: boolean,
): boolean {
  if (!extent) return true;
  if (!extent.mayHaveValues) return false;
  // NaN exceeds every number, and may be there whatever the bounds say.
  if (isFloat && (Number.isNaN(value) || operator[0] === '>' || operator === '<>')) return true;
  const low = extent.min === undefined ? -1 : compareData(extent.min, value);
  const high = extent.max === undefined ? 1 : compareData(extent.max, value);
  const isWithin = low <= 0 && high >= 0;
  const verdicts = { '<': low < 0, '<=': low <= 0, '>': high > 0, '>=': high >= 0, '<>': low !== 0 || high !== 0 };
  return operator === '=' || operator === 'same' ? isWithin : verdicts[operator];
}
