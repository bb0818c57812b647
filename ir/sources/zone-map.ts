import { MIRRORED } from '../expressions/evaluate.ts';
import type { Column, Comparison, Expr } from '../expressions/expression.ts';
import { withoutConversion } from '../expressions/simplify.ts';
import { compareData, type Datum, lowerBound } from '../scalar.ts';
import { familyOf } from '../types.ts';

/** Closed bounds. A side that is absent is open. */
export interface Bounds {
  readonly min?: Datum;
  readonly max?: Datum;
}

/**
 * A summary of one column in some rows, by which a scan skips them. No value lies outside the bounds but NaN, which
 * writers of files leave out. All pruning, for any source and in both engines, goes through this file.
 */
export interface ZoneMap extends Bounds {
  readonly mayHaveNulls: boolean;
  readonly mayHaveValues: boolean;
  /** A finer test for one value within the bounds, such as a Bloom filter. */
  readonly mayContain?: (value: Datum) => boolean;
}

export type ZoneMaps = (column: Column) => ZoneMap | undefined;

/** Something that every wanted row satisfies. */
export type PushedFilter =
  | { readonly kind: 'within'; readonly operand: Expr; readonly bounds: Bounds }
  | { readonly kind: 'condition'; readonly condition: Expr };

/** Whether some row may pass all the filters. In doubt one may. */
export const mayPass = (filters: readonly PushedFilter[], zoneMaps: ZoneMaps): boolean =>
  filters.every((filter) =>
    filter.kind === 'within'
      ? mayLieWithin(filter.operand, filter.bounds, zoneMaps)
      : mayHold(filter.condition, zoneMaps),
  );

const isOrdered = (low: Datum | undefined, high: Datum | undefined): boolean =>
  low === undefined || high === undefined || compareData(low, high) <= 0;

function zoneOf(operand: Expr, zoneMaps: ZoneMaps): ZoneMap | undefined {
  const bare = familyOf(operand.type) === 'exact' ? withoutConversion(operand) : operand;
  return bare.kind === 'column' ? zoneMaps(bare.column) : undefined;
}

/** Among more values than this, one is too likely to be there, or to seem so. */
const MAX_PROBES = 64;

/** The operand is exact, so it is never NaN. */
function mayLieWithin(operand: Expr, { min, max }: Bounds, zoneMaps: ZoneMaps): boolean {
  const zone = zoneOf(operand, zoneMaps);
  if (!isOrdered(min, max)) return false;
  if (!zone) return true;
  if (!(zone.mayHaveValues && isOrdered(min, zone.max) && isOrdered(zone.min, max))) return false;
  if (!zone.mayContain || min === undefined || max === undefined || BigInt(max) - BigInt(min) >= MAX_PROBES)
    return true;
  for (let value = BigInt(min); value <= BigInt(max); value++) if (mayEqual(zone, value)) return true;
  return false;
}

const mayEqual = (zone: ZoneMap, value: Datum): boolean =>
  isOrdered(zone.min, value) && isOrdered(value, zone.max) && (zone.mayContain?.(value) ?? true);

function mayHold(condition: Expr, zoneMaps: ZoneMaps): boolean {
  const [first, second] = condition.args;
  switch (condition.kind) {
    case 'and':
      return condition.args.every((arg) => mayHold(arg, zoneMaps));
    case 'or':
      return condition.args.some((arg) => mayHold(arg, zoneMaps));
    case 'isNull':
      return zoneOf(first, zoneMaps)?.mayHaveNulls ?? true;
    case 'not':
      return first.kind !== 'isNull' || (zoneOf(first.args[0], zoneMaps)?.mayHaveValues ?? true);
    case 'in':
      return mayBeAmong(first, condition.values, zoneMaps);
    case 'compare':
      if (second.kind === 'literal') return mayCompare(first, condition.operator, second.value, zoneMaps);
      return first.kind !== 'literal' || mayCompare(second, MIRRORED[condition.operator], first.value, zoneMaps);
    default:
      return true;
  }
}

/** Of sorted values, the bounds need only the first that reaches the minimum, and the last, which may be NaN. */
function mayBeAmong(operand: Expr, values: readonly Datum[], zoneMaps: ZoneMaps): boolean {
  const { min, max, mayContain } = zoneOf(operand, zoneMaps) ?? {};
  const first = min === undefined ? 0 : lowerBound(values, min);
  const probes = mayContain ? MAX_PROBES : 1;
  const beyond = values.at(first + probes);
  if (mayContain && beyond !== undefined && isOrdered(beyond, max)) return true;
  const candidates = [...values.slice(first, first + probes), ...values.slice(-1)];
  return candidates.some((value) => mayCompare(operand, '=', value, zoneMaps));
}

function mayCompare(operand: Expr, operator: Comparison['operator'], value: Datum | null, zoneMaps: ZoneMaps): boolean {
  const zone = zoneOf(operand, zoneMaps);
  if (!zone || value === null) return true;
  if (!zone.mayHaveValues) return false;
  // NaN exceeds every number, and may be there whatever the bounds say.
  if (familyOf(operand.type) === 'float' && (Number.isNaN(value) || operator[0] === '>' || operator === '<>'))
    return true;
  const low = zone.min === undefined ? -1 : compareData(zone.min, value);
  const high = zone.max === undefined ? 1 : compareData(zone.max, value);
  const verdicts = { '<': low < 0, '<=': low <= 0, '>': high > 0, '>=': high >= 0, '<>': low !== 0 || high !== 0 };
  return operator === '=' || operator === 'same' ? mayEqual(zone, value) : verdicts[operator];
}
