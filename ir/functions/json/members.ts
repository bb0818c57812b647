import { call } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { isCallOf } from '../../expressions/nested-identities.ts';
import type { SqlType } from '../../types.ts';
import { JSON_TEXT } from './primitives.ts';
import { asDocument, childAt, compacted, isJson } from './values.ts';

// Dots and subscripts on JSON, and on a text whose shape is not known.

/** The type of what a dot finds in a text. It is told apart by identity, so that a further step goes on in the JSON. */
const MEMBER_TEXT: SqlType = { kind: 'varchar' };

/** The JSON whose text a dot has just found. */
export const jsonBehind = (value: Expr): Expr | undefined =>
  value.type === MEMBER_TEXT && isCallOf(JSON_TEXT, value) ? value.args[0] : undefined;

/** JSON gives JSON, as `->` does, and a text gives text, as `->>` does. An index counts from 0. */
export function jsonMember(value: Expr, key: Expr): Expr {
  if (isJson(value.type)) return childAt(compacted(value), key);
  return call(JSON_TEXT, MEMBER_TEXT, childAt(jsonBehind(value) ?? asDocument(value), key));
}
