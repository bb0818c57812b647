import type { ColumnDefinition } from '../../catalog.ts';
import type { Expr } from '../../expressions/expression.ts';
import { SECOND_DIGITS } from '../../types/definitions/datetime.ts';
import { mapParts, type SqlType, VARCHAR } from '../../types.ts';
import { convert } from './casts.ts';
import { roundSeconds } from './qualified-casts.ts';

/** A value as a column stores it. */
export function storedValue(value: Expr, { type, secondDigits }: ColumnDefinition): Expr {
  const converted = convert(value, type);
  return secondDigits === undefined ? converted : roundSeconds(converted, SECOND_DIGITS - secondDigits);
}

/** The type in which files hold a type's values: an enum is its labels there. */
export const withLabels = (type: SqlType): SqlType => (type.kind === 'enum' ? VARCHAR : mapParts(type, withLabels));
