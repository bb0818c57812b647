import { SinterError } from '../errors.ts';
import { pack } from '../nested.ts';
import { formatScalar, parseScalar, type Scalar } from '../scalar.ts';
import { invalidText } from '../types/invalid.ts';
import { checkedEntries } from '../types/nested/values.ts';
import {
  decimal,
  descriptionOf,
  elementTypeOf,
  isNested,
  isRow,
  MAX_DECIMAL_DIGITS,
  type NestedType,
  type SqlType,
} from '../types.ts';
import { elementsAt, kindAt, membersAt, textOfValue } from './cursor.ts';

/** The type through which a JSON number with a fraction is rounded to an integer. */
export const WHOLE_NUMBER = decimal(MAX_DECIMAL_DIGITS, 0);

/** The kind of JSON value that a nested type is read from. */
export const containerOf = (type: NestedType): 'array' | 'object' =>
  type.kind === 'list' || (type.kind === 'struct' && isRow(type)) ? 'array' : 'object';

type JsonReader = (type: SqlType, json: string | undefined) => Scalar;

function partsFrom(type: NestedType, json: string, read: JsonReader): Scalar[] {
  if (type.kind === 'list') return elementsAt(json).map(({ value }) => read(type.element, value));
  if (type.kind === 'map')
    return membersAt(json).map(({ key, value }) =>
      pack(elementTypeOf(type), [parseScalar(type.key, String(key)), read(type.value, value)]),
    );
  const children = isRow(type) ? elementsAt(json) : membersAt(json).reverse();
  const values = new Map(children.map(({ key, value }) => [key, value]));
  return type.fields.map((field, at) => read(field.type, values.get(isRow(type) ? at : field.name)));
}

/** A JSON value in a SQL type. A struct takes the first members with its fields' names, and is NULL in the others. */
export function readJson(type: SqlType, json: string | undefined, readPart: JsonReader = readJson): Scalar {
  const { text: form, category } = descriptionOf(type);
  if (json === undefined) return null;
  if (form.notation === 'json') return form.parse(json);
  const text = textOfValue(json);
  if (text === null) return null;
  if (category === 'integer' && /[.eE]/.test(json) && kindAt(json) === 'fraction')
    return parseScalar(type, formatScalar(WHOLE_NUMBER, parseScalar(WHOLE_NUMBER, text)));
  if (!isNested(type)) return parseScalar(type, text);
  if (kindAt(json) !== containerOf(type)) throw invalidText(type, json);
  const packed = pack(type, partsFrom(type, json, readPart));
  return type.kind === 'map' ? checkedEntries(packed) : packed;
}

/** The same, but each part that does not fit its type is NULL, or a struct of NULLs. */
export function readJsonOrNull(type: SqlType, json: string | undefined): Scalar {
  try {
    return readJson(type, json, readJsonOrNull);
  } catch (error) {
    if (!(error instanceof SinterError && ['INVALID_VALUE', 'OUT_OF_RANGE'].includes(error.code))) throw error;
    return type.kind === 'struct' ? readJson(type, '{}') : null;
  }
}
