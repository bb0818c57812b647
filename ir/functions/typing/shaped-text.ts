import { SinterError } from '../../errors.ts';
import { call } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { isNullLiteral } from '../../expressions/parameter-trace.ts';
import { UNSPELL } from '../../expressions/primitives/nested.ts';
import { listOf, mapOf, type NestedKind, type SqlType, structOf, VARCHAR } from '../../types.ts';
import { cast } from './casts.ts';
import { UNRESOLVED, UNTYPED } from './type-classes.ts';

// A nested value from a file arrives as JSON in a VARCHAR, whose type remembers the shape. Whatever asks for a list,
// a struct or a map takes such a text for the value that it spells.

/** The nested type of a value, be it held as such or as text. */
export const shapeOf = (type: SqlType): SqlType => (type.kind === 'varchar' && type.shape) || type;

/** The value that a text of known shape spells. Any other value is left alone. */
export const unspelled = (value: Expr): Expr =>
  shapeOf(value.type) === value.type ? value : call(UNSPELL, shapeOf(value.type), value);

function guessedType(value: Expr, kind: NestedKind, others: readonly Expr[]): SqlType {
  const beside =
    value.type === UNRESOLVED && others.map(({ type }) => shapeOf(type)).find((type) => type.kind === kind);
  const isNull = isNullLiteral(value);
  const part = isNull ? UNTYPED : VARCHAR;
  if (beside) return beside;
  if (kind !== 'struct') return kind === 'list' ? listOf(part) : mapOf(part, part);
  if (isNull) return structOf([]);
  throw new SinterError('TYPE_MISMATCH', 'a quoted struct needs a cast to its type');
}

/** An argument as a nested value of some kind. Text of unknown shape is taken to hold texts. */
export function asNested(value: Expr, kind: NestedKind, others: readonly Expr[] = []): Expr {
  return shapeOf(value.type).kind === kind ? unspelled(value) : cast(value, guessedType(value, kind, others));
}
