import { expected, SinterError } from '../../errors.ts';
import { call, caseOf, compare, literal, onlyIf, ref } from '../../expressions/build.ts';
import { canFail } from '../../expressions/domain.ts';
import { evaluate } from '../../expressions/evaluate.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { derived, isTraced } from '../../expressions/parameter-trace.ts';
import { CONVERT } from '../../expressions/primitives/exact.ts';
import { RETYPE, UNSPELL } from '../../expressions/primitives/nested.ts';
import { SLICE } from '../../expressions/primitives/text.ts';
import { simplifyNode } from '../../expressions/simplify.ts';
import { evaluatePrebuilt, prebuiltOperation } from '../../prebuilt/operation.ts';
import { parseScalar } from '../../scalar.ts';
import { FITTING } from '../../types/definitions/varchar.ts';
import {
  descriptionOf,
  INTEGER,
  isNested,
  JSON_AS_WRITTEN,
  mapParts,
  type NestedType,
  type SqlType,
  sameType,
  typeName,
  VARCHAR,
} from '../../types.ts';
import { castToJson } from '../json/conversion.ts';
import { castFromJson } from '../json/reading.ts';
import { isJson } from '../json/values.ts';
import { integerLiteral, isRepeatable, numberLiteral } from './constants.ts';
import { castNested, dropsFields, untypedLeaves } from './nested-casts.ts';
import { castNumber } from './number-casts.ts';
import { fitsType } from './number-limits.ts';
import { zoneOf } from './session-zone.ts';
import { castTemporal } from './time-casts.ts';
import { coercedType, coercionOf, isFloat, isInteger, isNumber, UNRESOLVED, UNTYPED } from './type-classes.ts';

export const TO_TEXT: Operation = {
  name: 'to_text',
  prebuiltFor: ({ args }) => descriptionOf(args[0].type).text.writer,
  total: true,
  evaluate(operands, call) {
    const { writer, format } = descriptionOf(call.args[0].type).text;
    return writer ? evaluatePrebuilt(writer, operands, call) : format(operands[0] ?? '');
  },
};

const FROM_TEXT: Operation = {
  name: 'from_text',
  prebuiltFor: ({ type }) => descriptionOf(type).text.reader,
  evaluate: ([text], { type }) => parseScalar(type, String(text)),
};

const FIT_LENGTH = prebuiltOperation(FITTING);

const COERCE: Operation = {
  name: 'coerce',
  evaluate: ([value], { type, args }) => expected(coercionOf(args[0].type, type), 'coercion')(value ?? ''),
};

/** The type of a query's value that comes from or goes into a column: a length only constrains what is stored. */
export function valueType(type: SqlType): SqlType {
  if (type.kind === 'varchar') return type.shape ? type : VARCHAR;
  return type === UNTYPED ? INTEGER : mapParts(type, valueType);
}

/** A call that never returns fits any type. */
const isUntypedFailure = (value: Expr): boolean =>
  value.type === UNRESOLVED && value.kind === 'call' && value.operation.fails === true;

/** Gives an unresolved literal the kind of type that its context has, keeping all the digits of a decimal. */
export function resolveAs(value: Expr, type: SqlType): Expr {
  if (isUntypedFailure(value)) return convert(value, type);
  if (value.type !== UNRESOLVED || value.kind !== 'literal') return value;
  if (isTraced(value)) return derived([value], ([plain]) => resolveAs(plain, type));
  if (type.kind !== 'decimal' || value.value === null) return convert(value, valueType(type));
  const number = numberLiteral(String(value.value));
  return literal(number.type, number.value, value.parameter);
}

/** Makes an unresolved literal text, for want of any context. */
export const resolved = (value: Expr): Expr => resolveAs(value, VARCHAR);

/** A quoted element has become text by the time that its list meets a type, so text may turn into anything. */
const convertElement = (value: Expr, type: SqlType): Expr =>
  value.type.kind === 'varchar' && type.kind !== 'varchar' ? cast(value, type) : convert(value, type);

const fromShaped = (json: Expr, shape: SqlType, type: SqlType): Expr =>
  call(sameType(shape, type) ? UNSPELL : FROM_TEXT, type, json);

/** A nested value as a text of known shape, which is always JSON. */
const spelled = (value: Expr, shape: NestedType): Expr =>
  call(RETYPE, { kind: 'varchar', shape }, castToJson(value, JSON_AS_WRITTEN, cast));

function conversion(value: Expr, type: SqlType): Expr | undefined {
  if (isUntypedFailure(value)) return { ...value, type: valueType(type) };
  if (value.kind === 'literal' && value.type === UNRESOLVED) {
    const zoned = zoneOf({ type })?.read(value);
    if (zoned) return literal(type, evaluate(zoned), value.parameter);
    return literal(
      value.value === null && type.kind !== 'varchar' ? type : valueType(type),
      value.value === null ? null : parseScalar(type, String(value.value)),
      value.parameter,
    );
  }
  if (type.kind === 'varchar') {
    if (type.shape && isNested(value.type)) return spelled(value, value.type);
    const text =
      value.type.kind === 'varchar'
        ? value
        : (zoneOf(value)?.write(value) ?? call(isJson(value.type) ? RETYPE : TO_TEXT, VARCHAR, value));
    return type.length === undefined ? text : call(FIT_LENGTH, VARCHAR, text, integerLiteral(type.length));
  }
  if (isJson(type)) return castToJson(value, type, cast);
  if (isJson(value.type) && isNested(type)) return castFromJson(value, type, cast);
  if (
    isNested(type) &&
    value.type !== type &&
    (untypedLeaves(value.type).includes(true) || !sameType(value.type, type))
  )
    return value.type.kind === 'varchar'
      ? value.type.shape && fromShaped(value, value.type.shape, type)
      : castNested(value, type, convertElement);
  if (sameType(value.type, type)) return value;
  if (type.kind === 'enum' && coercedType(value.type, type)) return call(FROM_TEXT, type, convert(value, VARCHAR));
  if (coercionOf(value.type, type)) return call(COERCE, type, value);
  return isNumber(value.type) && isNumber(type) ? castNumber(value, type) : castTemporal(value, type);
}

/** Converts as storing into a column does: to text, by a coercion, within the numbers, or within the dates and times. */
export function convert(value: Expr, type: SqlType): Expr {
  if (isTraced(value)) return derived([value], ([plain]) => convert(plain, type));
  const converted = conversion(value, type);
  if (converted) return value.kind === 'literal' ? simplifyNode(converted) : converted;
  throw new SinterError('TYPE_MISMATCH', `cannot convert ${typeName(value.type)} to ${typeName(type)}`);
}

/** CAST, which also reads text, cuts text to a length, and converts between booleans and numbers. */
export function cast(value: Expr, type: SqlType): Expr {
  const from = value.type;
  if (type.kind === 'varchar' && type.length !== undefined) {
    return call(SLICE, VARCHAR, convert(value, VARCHAR), integerLiteral(0), integerLiteral(type.length));
  }
  if (isJson(type)) return convert(value, type);
  if (isJson(from) && type.kind !== 'varchar') return castFromJson(value, type, cast);
  if (from.kind === 'varchar' && from.shape && dropsFields(from.shape, type))
    return cast(call(UNSPELL, from.shape, value), type);
  if (from.kind === 'varchar' && from !== UNRESOLVED && type.kind !== 'varchar')
    return zoneOf({ type })?.read(value) ?? call(FROM_TEXT, type, value);
  if (isNested(type) && !sameType(from, type) && from !== UNRESOLVED)
    return castNested(value, type, cast) ?? convert(value, type);
  if (from.kind === 'boolean' && isInteger(type)) return call(CONVERT, type, value);
  if (from.kind === 'boolean' && isNumber(type)) return convert(call(CONVERT, INTEGER, value), type);
  return type.kind === 'boolean' && isNumber(from)
    ? compare('<>', value, convert(integerLiteral(0), from))
    : convert(value, type);
}

export const TRY_CAST: Operation = {
  name: 'try_cast',
  prebuiltFor: ({ type, args }) => (args[0].type.kind === 'varchar' ? descriptionOf(type).text.reader : undefined),
  total: true,
  yieldsNull: true,
  evaluate([value], { type, args: [{ type: from }] }) {
    try {
      return from.kind === 'varchar' ? parseScalar(type, String(value)) : evaluate(cast(literal(from, value), type));
    } catch (error) {
      if (error instanceof SinterError) return null;
      throw error;
    }
  },
};

const TRY_AT_LIMIT: Operation = { ...TRY_CAST, seldom: true };

function tryNumber(value: Expr, type: SqlType): Expr {
  const { surelyFits, mayFit } = fitsType(value, type);
  return caseOf(
    [[surelyFits, cast(value, type)]],
    mayFit ? onlyIf(mayFit, call(TRY_AT_LIMIT, type, value)) : literal(type, null),
  );
}

/** As {@link cast}, but a value that does not fit gives NULL. Types with no cast between them are still refused. */
export function tryCast(value: Expr, type: SqlType): Expr {
  if (value.type === UNRESOLVED) return tryCast(resolved(value), type);
  const zone = zoneOf({ type }) ?? zoneOf(value);
  if (zone) return value.type.kind === 'varchar' ? zone.tryRead(value) : cast(value, type);
  const canRefuse = canFail(cast(ref({ name: 'operand', type: value.type }), type));
  if (!canRefuse || (value.type.kind === 'boolean' && isFloat(type))) return cast(value, type);
  if (isNumber(value.type) && isNumber(type) && value.kind !== 'literal' && isRepeatable(value))
    return tryNumber(value, type);
  if (!isNested(type) || type.kind === 'map') return call(TRY_CAST, type, value);
  // An element that does not fit becomes NULL alone.
  const elements =
    value.type.kind === 'varchar'
      ? call(
          TRY_CAST,
          mapParts(type, () => VARCHAR),
          value,
        )
      : value;
  return castNested(elements, type, tryCast) ?? call(TRY_CAST, type, value);
}
