import { SinterError } from '../../../ir/errors.ts';
import { withoutSpace } from '../../../ir/json/cursor.ts';
import { unpack } from '../../../ir/nested.ts';
import { type Datum, formatScalar, type Scalar } from '../../../ir/scalar.ts';
import { descriptionOf, elementTypeOf, isNested, isRow, partsOf, type SqlType, VARCHAR } from '../../../ir/types.ts';

/** The JSON for the text of a SQL value. JSON has no NaN or Infinity, so those are strings. */
function jsonOfText(type: SqlType, text: string): string {
  const { notation } = descriptionOf(type).text;
  if (notation === 'json') return withoutSpace(text);
  // Readers take `-0` for an integer, and lose its sign.
  if (notation === 'number' && text === '-0') return '-0.0';
  return notation === 'boolean' || (notation === 'number' && /\d$/.test(text)) ? text : JSON.stringify(text);
}

// Files' nested values are spelled from the inside out. Each part is its JSON, or null for a NULL.

/** The type of such JSON: a VARCHAR that knows its shape, unless that is too deep or repeats the name of a field. */
export function jsonTypeOf(shapeOf: () => SqlType): SqlType {
  try {
    const shape = shapeOf();
    return isNested(shape) ? { kind: 'varchar', shape } : VARCHAR;
  } catch (error) {
    if (error instanceof SinterError) return VARCHAR;
    throw error;
  }
}

/** A file can name the same values any number of times, so a few bytes could spell a text of any length. */
const MAX_NESTED_LENGTH = 2 ** 27;

/** The JSON for the values of a SQL type. */
export function jsonWriterOf(type: SqlType): (value: Scalar) => string | null {
  const parts = partsOf(type).map(jsonWriterOf);
  const write = (value: Datum): string => {
    if (!isNested(type)) return jsonOfText(type, formatScalar(type, value));
    const elements = unpack(type, value);
    if (type.kind === 'list') return jsonArray(elements.map(parts[0]));
    if (type.kind === 'map')
      return jsonObject(elements.map((entry) => unpack(elementTypeOf(type), entry).map((half, i) => parts[i](half))));
    const fields = elements.map((field, i) => parts[i](field));
    return isRow(type)
      ? jsonArray(fields)
      : jsonObject(fields.map((field, i) => [JSON.stringify(type.fields[i].name), field]));
  };
  return (value) => (value === null ? null : write(value));
}

export function listed<T>(parts: Iterable<T>, spell: (part: T) => string, separator = ','): string {
  const texts: string[] = [];
  let length = 0;
  for (const part of parts) {
    const text = spell(part);
    length += text.length + 1;
    if (length > MAX_NESTED_LENGTH) throw new SinterError('LIMIT_EXCEEDED', 'a nested value has over 128 MiB of JSON');
    texts.push(text);
  }
  return texts.join(separator);
}

export const jsonArray = (elements: Iterable<string | null>): string => `[${listed(elements, String)}]`;

/** A key that is no string becomes one. */
export const jsonObject = (members: Iterable<readonly (string | null)[]>): string =>
  `{${listed(members, ([key, value]) => `${key?.startsWith('"') ? key : JSON.stringify(String(key))}:${value}`)}}`;
