import { call, caseOf, coalesce, compare, isNull, literal, not, onlyIf } from '../../expressions/build.ts';
import type { Expr, Literal } from '../../expressions/expression.ts';
import { SLICE } from '../../expressions/primitives/text.ts';
import { INT32 } from '../../range.ts';
import {
  descriptionOf,
  isNested,
  isRow,
  JSON_AS_WRITTEN,
  type NestedType,
  type SqlType,
  VARCHAR,
} from '../../types.ts';
import { partAt } from '../lists/loop.ts';
import { transformed } from '../lists/loops.ts';
import { JOIN } from '../lists/primitives.ts';
import { operation, TOTAL } from '../operation.ts';
import { doubleLiteral, integerLiteral, nullOf, textLiteral } from '../typing/constants.ts';
import { isFloat, isTimestamp, UNRESOLVED } from '../typing/type-classes.ts';
import { QUOTE_JSON } from './primitives.ts';
import { asJsonb, checked, isJson, spliced, textAs } from './values.ts';

/** A cast between any two types. Those of JSON are among them, and are made of others. */
export type Caster = (value: Expr, type: SqlType) => Expr;

const ISO_TIMESTAMP = operation(
  'iso_timestamp',
  (text: string) => text.replace(' ', 'T').replace(/([-+]\d\d)$/, '$1:00'),
  TOTAL,
);

export const quoted = (text: Expr): Expr => call(QUOTE_JSON, JSON_AS_WRITTEN, text);

export const orJsonNull = (json: Expr): Expr => coalesce([json, literal(json.type, 'null')]);

function isoTimestamp(text: Expr, type: SqlType): Expr {
  if (type.kind === 'timestamptz') return call(ISO_TIMESTAMP, VARCHAR, text);
  const part = (skip: number, take: number | bigint) =>
    call(SLICE, VARCHAR, text, integerLiteral(skip), integerLiteral(take));
  return spliced(VARCHAR, [part(0, 10), 'T', part(11, INT32.max)]);
}

function scalarJson(value: Expr, cast: Caster): Expr {
  const { type } = value;
  const text = cast(value, VARCHAR);
  const { notation } = descriptionOf(type).text;
  if (notation !== 'number' && notation !== 'boolean')
    return quoted(isTimestamp(type) ? isoTimestamp(text, type) : text);
  const bare = textAs(JSON_AS_WRITTEN, text);
  if (!isFloat(type)) return bare;
  // JSON has no NaN or Infinity, so those are strings. NaN exceeds every number.
  const beyond = [compare('>=', value, doubleLiteral(Infinity)), compare('=', value, doubleLiteral(-Infinity))];
  return caseOf(
    beyond.map((test) => [test, quoted(text)]),
    bare,
  );
}

/** A list and a ROW become arrays, and any other struct and a map objects. */
function nestedJson(value: Expr, type: NestedType, cast: Caster): Expr {
  const member = (part: Expr) => orJsonNull(toJson(part, cast));
  const joined = (spell: (element: Expr) => Expr) => call(JOIN, VARCHAR, transformed(value, spell), textLiteral(','));
  if (type.kind === 'list') return spliced(JSON_AS_WRITTEN, ['[', joined(member), ']']);
  if (type.kind === 'map') {
    const spell = (entry: Expr) =>
      spliced(VARCHAR, [quoted(cast(partAt(entry, type.key, 0), VARCHAR)), ':', member(partAt(entry, type.value, 1))]);
    return spliced(JSON_AS_WRITTEN, ['{', joined(spell), '}']);
  }
  const [opening, closing] = isRow(type) ? '[]' : '{}';
  const fields = type.fields.flatMap(({ name, type: part }, at) => [
    (at > 0 ? ',' : '') + (isRow(type) ? '' : `${JSON.stringify(name)}:`),
    member(partAt(value, part, at)),
  ]);
  return onlyIf(not(isNull(value)), spliced(JSON_AS_WRITTEN, [opening, ...fields, closing]));
}

/** A caller's array or object, which knows its own JSON. */
export interface DocumentLiteral extends Literal {
  asJson(): Literal;
}

const isDocument = (value: Expr): value is DocumentLiteral => 'asJson' in value;

/** A value as JSON. A text is a string, unless it spells a nested value from a file. */
export function toJson(value: Expr, cast: Caster): Expr {
  const { type } = value;
  if (isDocument(value)) return value.asJson();
  if (isJson(type)) return textAs(JSON_AS_WRITTEN, value);
  if (type.kind === 'varchar' && type.shape) return checked(value, true);
  if (type === UNRESOLVED && value.kind === 'literal' && value.value === null) return nullOf(JSON_AS_WRITTEN);
  return isNested(type) ? nestedJson(value, type, cast) : scalarJson(value, cast);
}

/** A cast to JSON or JSONB, which reads any text as JSON. */
export function castToJson(value: Expr, type: SqlType, cast: Caster): Expr {
  if (value.type.kind === type.kind) return value;
  const json = value.type.kind === 'varchar' && !value.type.shape ? checked(value, false) : toJson(value, cast);
  return type.kind === 'jsonb' ? asJsonb(json) : json;
}
