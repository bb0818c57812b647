import { BOOLEAN, INTEGER, listOf, type SqlType, type StructField } from '../types.ts';
import { call, caseOf, isNull, literal, TRUE } from './build.ts';
import type { Expr } from './expression.ts';
import { isCallOf } from './nested-identities.ts';
import { ELEMENT, FIELD_LIST, PACK, PRESENCE_LIST, UNSPELL, ZIP_FIELDS } from './primitives/nested.ts';
import { isBranch } from './traverse.ts';

// A struct can be held in parts: its presence, which is TRUE or NULL, and its fields. A list of structs is a list of
// each of those, all equally long.

/** The parts of a type beside its presence, if it has any. */
export function fieldParts(type: SqlType): readonly StructField[] | undefined {
  if (type.kind === 'struct') return type.fields;
  if (type.kind !== 'list' || type.element.kind !== 'struct') return undefined;
  return type.element.fields.map(({ name, type }) => ({ name, type: listOf(type) }));
}

export const presenceType = (type: SqlType): SqlType => (type.kind === 'list' ? listOf(BOOLEAN) : BOOLEAN);

/** It is had without building the struct, where that is possible. */
export function presenceOf(value: Expr): Expr {
  if (value.type.kind === 'list') return call(PRESENCE_LIST, presenceType(value.type), value);
  if (isCallOf(PACK, value)) return TRUE;
  if (value.kind === 'case')
    return { ...value, type: BOOLEAN, args: value.args.map((arg, i) => (isBranch(value, i) ? presenceOf(arg) : arg)) };
  return caseOf([[isNull(isCallOf(UNSPELL, value) ? value.args[0] : value), literal(BOOLEAN, null)]], TRUE);
}

export const fieldPartsOf = (value: Expr): Expr[] =>
  (fieldParts(value.type) ?? []).map(({ type }, i) =>
    call(value.type.kind === 'list' ? FIELD_LIST : ELEMENT, type, value, literal(INTEGER, i)),
  );

/** The value that has these parts. */
export function assembled(type: SqlType, presence: Expr, fields: readonly Expr[]): Expr {
  if (type.kind === 'list') return call(ZIP_FIELDS, type, presence, ...fields);
  const packed = call(PACK, type, ...fields);
  return presence === TRUE ? packed : caseOf([[isNull(presence), literal(type, null)]], packed);
}
