import type { CollateClause, TypeCast } from 'libpg-query';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { cast, resolved, tryCast } from '../../../ir/functions/typing/casts.ts';
import { castToFields, castToNumeric, roundSeconds } from '../../../ir/functions/typing/qualified-casts.ts';
import { SECOND_DIGITS } from '../../../ir/types/definitions/datetime.ts';
import { builtInName } from '../names/built-ins.ts';
import type { TryCast } from '../syntax/extensions.ts';
import { bodyOf, placeOf, present } from '../syntax/nodes.ts';
import { unsupported } from '../syntax/refusals.ts';
import type { ExpressionBinder } from './binder.ts';
import { readType, secondDigitsOf, typeOf, type WrittenType } from './type-names.ts';

/** The bit that stands for each field in the modifier of `INTERVAL … DAY TO HOUR`, the finest first. */
const FIELD_BITS = Object.entries({
  second: 1 << 12,
  minute: 1 << 11,
  hour: 1 << 10,
  day: 1 << 3,
  month: 1 << 1,
  year: 1 << 2,
});

function castAs(value: Expr, written: WrittenType): Expr {
  const { kind, modifiers } = written;
  if (modifiers.length === 0) return kind === 'decimal' ? castToNumeric(value) : cast(value, typeOf(written));
  const digits = secondDigitsOf(written);
  if (digits !== undefined) return roundSeconds(cast(value, typeOf({ kind, modifiers: [] })), SECOND_DIGITS - digits);
  if (kind !== 'interval') return cast(value, typeOf(written));
  const fields = FIELD_BITS.filter(([, bit]) => modifiers[0] & bit).map(([field]) => field);
  if (modifiers.length > 1) throw unsupported('an INTERVAL with a precision');
  if (fields.join() === 'second,minute') throw unsupported('INTERVAL MINUTE TO SECOND');
  return castToFields(value, fields[0]);
}

export function bindCast({ arg, typeName }: TypeCast, binder: ExpressionBinder): Expr {
  const { text } = binder.context;
  const value = binder.bind(arg);
  const written = text.at(present(typeName), () => readType(present(typeName), binder.context));
  return text.at(placeOf(present(arg)), () => castAs(value, written));
}

/** A cast that gives NULL for a value that it cannot convert. Errors within its operand are still errors. */
export function bindTryCast(node: TryCast, binder: ExpressionBinder): Expr {
  const { arg, typeName } = bodyOf('TypeCast', node.cast);
  const type = binder.context.text.at(present(typeName), () => typeOf(readType(present(typeName), binder.context)));
  return tryCast(resolved(binder.bind(arg)), type);
}

/** Text always compares by its bytes, which is what these collations ask for. */
const BYTE_ORDERS = ['c', 'posix', 'ucs_basic', 'default'];

export function bindCollation({ arg, collname }: CollateClause, binder: ExpressionBinder): Expr {
  const name = builtInName(collname);
  if (!BYTE_ORDERS.includes(name)) throw unsupported(`the collation "${name}"`);
  return binder.bind(arg);
}
