import type { ColumnDefinition } from '../../catalog.ts';
import { SinterError } from '../../errors.ts';
import type { Expr } from '../../expressions/expression.ts';
import { isNullLiteral } from '../../expressions/parameter-trace.ts';
import { SECOND_DIGITS } from '../../types/definitions/datetime.ts';
import { mapParts, type SqlType, typeName, VARCHAR } from '../../types.ts';
import { convert, resolved } from './casts.ts';
import { dropsFields } from './nested-casts.ts';
import { roundSeconds } from './qualified-casts.ts';
import { shapeOf } from './shaped-text.ts';

/** A value as a column stores it. */
export function storedValue(value: Expr, { type, secondDigits }: ColumnDefinition): Expr {
  const converted = storable(value, type);
  return secondDigits === undefined ? converted : roundSeconds(converted, SECOND_DIGITS - secondDigits);
}

/** Converts a value that is to be stored. Unlike a cast, that loses no field of a struct. */
export function storable(value: Expr, type: SqlType): Expr {
  if (dropsFields(value.type, type))
    throw new SinterError(
      'TYPE_MISMATCH',
      `${typeName(value.type)} has fields that ${typeName(type)} lacks; a cast drops them`,
    );
  return convert(shapeOf(type) === type || isNullLiteral(value) ? value : resolved(value), type);
}

/** The type in which files hold a type's values: an enum is its labels there. */
export const withLabels = (type: SqlType): SqlType => (type.kind === 'enum' ? VARCHAR : mapParts(type, withLabels));
