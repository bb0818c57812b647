import { call, caseOf, not } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { PACK } from '../../expressions/primitives/nested.ts';
import { valueAt } from '../../json/cursor.ts';
import type { SingleStep } from '../../json/path.ts';
import { containerOf, readJson, WHOLE_NUMBER } from '../../json/reading.ts';
import { invalidText } from '../../types/invalid.ts';
import {
  elementTypeOf,
  isNested,
  isRow,
  JSON_AS_WRITTEN,
  type NestedType,
  type SqlType,
  VARCHAR,
} from '../../types.ts';
import { partAt } from '../lists/loop.ts';
import { transformed } from '../lists/loops.ts';
import { CHECK_ENTRIES } from '../lists/primitives.ts';
import { nullOf } from '../typing/constants.ts';
import { isInteger } from '../typing/type-classes.ts';
import type { Caster } from './conversion.ts';
import { elementsOf, entriesOf, isOfKind, jsonText, textAs, valueAtPath } from './values.ts';

/** `(json)`: the value of a nested type. */
export const FROM_JSON: Operation = {
  name: 'from_json',
  yieldsNull: true,
  evaluate: ([json], { type }) => readJson(type, valueAt(String(json))),
};

/** A cast of JSON to a type that is neither JSON nor text. A string is read as the text that it holds. */
export function castFromJson(json: Expr, type: SqlType, cast: Caster): Expr {
  if (isNested(type)) return call(FROM_JSON, type, textAs(JSON_AS_WRITTEN, json));
  const text = jsonText(json);
  if (!isInteger(type)) return cast(text, type);
  return caseOf([[isOfKind(json, 'fraction'), cast(cast(text, WHOLE_NUMBER), type)]], cast(text, type));
}

/** A value within JSON as an element or a field. A string loses its quotes there. */
export const partFromJson = (json: Expr, type: SqlType, cast: Caster): Expr =>
  type.kind === 'varchar' ? cast(jsonText(json), type) : cast(json, type);

/** The step to the JSON for a struct's field or a list's element. */
export const stepTo = (type: SqlType, index: number): SingleStep =>
  type.kind === 'struct' && !isRow(type) ? { key: type.fields[index].name } : { index };

const MISFIT: Operation = {
  name: 'json_misfit',
  fails: true,
  seldom: true,
  evaluate([json], { type }) {
    throw invalidText(type, String(json));
  },
};

function unfoldedParts(json: Expr, type: NestedType, cast: Caster): Expr {
  const part = (value: Expr, to: SqlType) => unfoldedCast(value, to, cast);
  if (type.kind === 'list')
    return textAs(
      type,
      transformed(elementsOf(json), (each) => part(each, type.element)),
    );
  if (type.kind === 'struct') {
    const fieldAt = (at: number) => valueAtPath(json, [stepTo(type, at)], false);
    return call(PACK, type, ...type.fields.map((field, at) => part(fieldAt(at), field.type)));
  }
  const entries = transformed(entriesOf(json), (entry) =>
    call(
      PACK,
      elementTypeOf(type),
      cast(partAt(entry, VARCHAR, 0), type.key),
      part(partAt(entry, json.type, 1), type.value),
    ),
  );
  return call(CHECK_ENTRIES, type, entries);
}

/** What `FROM_JSON` does, as an expression. The compiler emits this, while the interpreter is quicker with one call. */
export function unfoldedCast(json: Expr, type: SqlType, cast: Caster): Expr {
  if (!isNested(type)) return partFromJson(json, type, cast);
  return caseOf(
    [
      [isOfKind(json, containerOf(type)), unfoldedParts(json, type, cast)],
      [not(isOfKind(json, 'null')), call(MISFIT, type, json)],
    ],
    nullOf(type),
  );
}
