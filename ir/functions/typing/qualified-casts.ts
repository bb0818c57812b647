import { expected } from '../../errors.ts';
import { call, caseOf, compare, literal } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { ADD, DIVIDE_FLOOR, MULTIPLY } from '../../expressions/primitives/exact.ts';
import { DEFAULT_DECIMAL } from '../../types/definitions/decimal.ts';
import { intervalsIn } from '../../types/definitions/interval.ts';
import { reliableDigits } from '../../types/forms/float.ts';
import { unitNamed } from '../../types/time/units.ts';
import { BIGINT, INTERVAL } from '../../types.ts';
import { ofHostMath, operation } from '../operation.ts';
import { truncatedInterval } from '../times/date-truncation.ts';
import { cast, resolveAs } from './casts.ts';
import { integerLiteral, isRepeatable, powerOfTen, textLiteral } from './constants.ts';
import { decimalWith, isExactNumber, isFloat, QUOTIENT, scaleOf, wholeDigitsOf } from './type-classes.ts';

// Casts to what SQL can write as a type, but a column cannot have.

const TO_DIGITS = ofHostMath('to_digits', 'toDigits');

/** A cast to NUMERIC with no precision, which loses no digit. No one scale suits all floats, so they stay floats. */
export function castToNumeric(operand: Expr): Expr {
  const value = resolveAs(operand, DEFAULT_DECIMAL);
  const { type } = value;
  if (isFloat(type)) return call(TO_DIGITS, QUOTIENT, value, integerLiteral(reliableDigits(type)));
  return cast(value, isExactNumber(type) ? decimalWith(wholeDigitsOf(type), scaleOf(type)) : DEFAULT_DECIMAL);
}

/** PostgreSQL rounds half away from 2000-01-01, where its timestamps start. */
const POSTGRES_EPOCH = 946_684_800_000_000n;

/** Rounds away the last digits of a time's or timestamp's microseconds. */
export function roundSeconds(value: Expr, digits: number): Expr {
  const step = powerOfTen(digits);
  const isEarly =
    value.type.kind !== 'time' && isRepeatable(value) && compare('<', value, literal(value.type, POSTGRES_EPOCH));
  const half = isEarly
    ? caseOf([[isEarly, integerLiteral(step / 2n - 1n)]], integerLiteral(step / 2n))
    : integerLiteral(step / 2n);
  const steps = call(DIVIDE_FLOOR, BIGINT, call(ADD, BIGINT, value, half), integerLiteral(step));
  return call(MULTIPLY, value.type, steps, integerLiteral(step));
}

const READ_IN_UNIT = operation('from_text', (text: string, unit: string) => intervalsIn(unit).parse(text));

/** A cast such as `INTERVAL '3' DAY`. The finest field is the unit of a bare number, and any finer ones are dropped. */
export function castToFields(value: Expr, finest: string): Expr {
  const interval =
    value.type.kind === 'varchar' ? call(READ_IN_UNIT, INTERVAL, value, textLiteral(finest)) : cast(value, INTERVAL);
  return finest === 'second' ? interval : truncatedInterval(expected(unitNamed(finest), 'unit'), interval);
}
