import { SinterError } from '../../errors.ts';
import { call, caseOf, compare, inSet, literal, or } from '../../expressions/build.ts';
import { sameExpr } from '../../expressions/equality.ts';
import type { ComparisonOperator, Expr, Literal } from '../../expressions/expression.ts';
import { derived, isTraced } from '../../expressions/parameter-trace.ts';
import { MULTIPLY } from '../../expressions/primitives/exact.ts';
import { contains, spanning } from '../../range.ts';
import { type Datum, exactScalar } from '../../scalar.ts';
import { DOUBLE_DIGITS } from '../../types/definitions/decimal.ts';
import {
  BOOLEAN,
  boundsOf,
  DOUBLE,
  descriptionOf,
  INTERVAL,
  isNested,
  JSONB,
  MAX_DECIMAL_DIGITS,
  MICROS_PER_DAY,
  REAL,
  type SqlType,
  sameType,
  TIMESTAMPTZ,
  typeName,
} from '../../types.ts';
import { isJson } from '../json/values.ts';
import { convert, resolveAs } from './casts.ts';
import { commonPair } from './common-type.ts';
import { constantOf, nullOf, numberLiteral, powerOfTen } from './constants.ts';
import { zoneOf } from './session-zone.ts';
import {
  coercedType,
  decimalWith,
  isExactNumber,
  isFloat,
  isNumber,
  isPointInTime,
  isTimestamp,
  scaleOf,
  wholeDigitsOf,
} from './type-classes.ts';

/** What stands for a value when it is compared, sorted or grouped. */
export function comparable(value: Expr): Expr {
  const key = descriptionOf(value.type).comparisonKey;
  return key ? call(key.operation, key.type, value) : value;
}

/** How many of the type's units make a whole number, or a day. */
const resolutionOf = (type: SqlType): bigint => (isTimestamp(type) ? MICROS_PER_DAY : powerOfTen(scaleOf(type)));

/** The constant in an exact type, if that changes the outcome of no comparison with a value of the type. */
function movedInto(type: SqlType, value: Expr): Literal | undefined {
  const constant = constantOf(value);
  if (!constant || isFloat(type)) return undefined;
  if (isTraced(constant)) return derived([constant], ([plain]) => movedInto(type, plain));
  if (constant.value === null) return literal(type, null, constant.parameter);
  const viaDigits = isFloat(constant.type) && wholeDigitsOf(type) + scaleOf(type) <= DOUBLE_DIGITS;
  const exact = viaDigits ? numberLiteral(String(constant.value)) : constant;
  if (isFloat(exact.type)) return undefined;
  const scaled = BigInt(exact.value ?? 0) * resolutionOf(type);
  const moved = scaled / resolutionOf(exact.type);
  if (moved * resolutionOf(exact.type) !== scaled || !contains(boundsOf(type), spanning(moved))) return undefined;
  return literal(type, exactScalar(type, moved), constant.parameter);
}

/** One beyond every decimal, on either side. No type of number holds it, so INTERVAL lends its bounds. */
const BEYOND = powerOfTen(MAX_DECIMAL_DIGITS);

/** Multiplies by a power of ten, but not past `BEYOND`. Statistics mostly show later that only the product is needed. */
function scaledSaturated(value: Expr, digits: number): Expr {
  const wide = (constant: bigint) => literal(INTERVAL, constant);
  const limit = BEYOND / powerOfTen(digits);
  return caseOf(
    [
      [compare('>', value, wide(limit)), wide(BEYOND)],
      [compare('<', value, wide(-limit)), wide(-BEYOND)],
    ],
    call(MULTIPLY, INTERVAL, value, wide(powerOfTen(digits))),
  );
}

/** Brings a value into the finer unit of another type, without ever failing. */
function refined(value: Expr, finer: SqlType): Expr {
  if (resolutionOf(value.type) >= resolutionOf(finer)) return value;
  if (isTimestamp(finer)) return convert(value, finer);
  const wholeDigits = wholeDigitsOf(value.type);
  if (wholeDigits + scaleOf(finer) <= MAX_DECIMAL_DIGITS)
    return convert(value, decimalWith(wholeDigits, scaleOf(finer)));
  return scaledSaturated(value, scaleOf(finer) - scaleOf(value.type));
}

/** A caller's number stands for the REAL that it would be stored as. */
const besideReal = (value: Expr, other: Expr): Expr =>
  other.type.kind === 'real' && value.kind === 'literal' && value.parameter ? convert(value, REAL) : value;

const asFloat = (value: Expr): Expr => (isFloat(value.type) ? value : convert(value, DOUBLE));

/**
 * Two values in forms that compare directly. A constant moves into the other side's type where it can, which leaves
 * a column bare, for the scan to filter on its packed codes.
 */
export function align(first: Expr, second: Expr): [Expr, Expr] {
  const a = resolveAs(first, second.type);
  const b = resolveAs(second, a.type);
  if ((zoneOf(a) ?? zoneOf(b)) && a.type.kind !== b.type.kind && isPointInTime(a.type) && isPointInTime(b.type))
    return [convert(a, TIMESTAMPTZ), convert(b, TIMESTAMPTZ)];
  if ((isNumber(a.type) && isNumber(b.type)) || (isPointInTime(a.type) && isPointInTime(b.type))) {
    const right = movedInto(a.type, b);
    if (right) return [a, right];
    const left = movedInto(b.type, a);
    if (left) return [left, b];
    if (isFloat(a.type) || isFloat(b.type)) return [asFloat(besideReal(a, b)), asFloat(besideReal(b, a))];
    return [refined(a, b.type), refined(b, a.type)];
  }
  // As JSONB, 1 equals 1.0, and the order of keys does not count.
  if ([a, b].some(({ type }) => isJson(type)) && [a, b].some(({ type }) => !isJson(type) && type.kind !== 'varchar'))
    return align(convert(a, JSONB), convert(b, JSONB));
  const areNested = isNested(a.type) || isNested(b.type);
  if (areNested || a.type.kind === 'enum' ? sameType(a.type, b.type) : a.type.kind === b.type.kind)
    return [comparable(a), comparable(b)];
  const type = areNested ? commonPair(a.type, b.type) : coercedType(a.type, b.type);
  if (type && areNested) return [comparable(convert(a, type)), comparable(convert(b, type))];
  if (type) return align(convert(a, type), convert(b, type));
  throw new SinterError('TYPE_MISMATCH', `cannot compare ${typeName(a.type)} with ${typeName(b.type)}`);
}

/** Compares values of any two types that SQL can compare. */
export const compareValues = (operator: ComparisonOperator, a: Expr, b: Expr): Expr =>
  compare(operator, ...align(a, b));

/** A list up to this long keeps its parameters as such, so that one compiled module serves all their values. */
const MAX_PARAMETER_LIST = 16;

/** `value IN (items)`. The constants among the items become sets. */
export function isAmong(value: Expr, items: readonly Expr[]): Expr {
  const sets: { operand: Expr; members: Datum[] }[] = [];
  const others: Expr[] = [];
  // PostgreSQL gives two or more constants the operand's common type, which for REAL is not that of a comparison.
  const constants = value.type.kind === 'real' ? items.filter((item) => constantOf(item)) : [];
  const asReal = new Set(
    constants.length > 1 && constants.every(({ type }) => type.kind !== 'double') ? constants : [],
  );
  for (const item of items) {
    const [operand, member] = align(value, asReal.has(item) && isExactNumber(item.type) ? convert(item, REAL) : item);
    const constant = constantOf(member);
    if (!constant || (constant.parameter && items.length <= MAX_PARAMETER_LIST))
      others.push(compare('=', operand, member));
    else if (constant.value === null) others.push(nullOf(BOOLEAN));
    else {
      const set = sets.find((candidate) => sameExpr(candidate.operand, operand));
      if (set) set.members.push(constant.value);
      else sets.push({ operand, members: [constant.value] });
    }
  }
  return or([...sets.map(({ operand, members }) => inSet(operand, members)), ...others]);
}
