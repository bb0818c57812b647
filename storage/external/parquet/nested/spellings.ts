import type { Scalar } from '../../../../ir/scalar.ts';
import { PACKED_NULL, packElement } from '../../../../ir/types/nested/packed.ts';
import { HELD_AS_TEXT } from '../../../../ir/types/physical.ts';
import { descriptionOf, type SqlType } from '../../../../ir/types.ts';
import { jsonArray, jsonObject, jsonWriterOf, listed } from '../../json/text.ts';

/** A text, or null for a NULL. */
type Spelled = string | null;

/** How a nested value is put together from the inside out. */
export interface Spelling {
  leaf(type: SqlType): (value: Scalar) => Spelled;
  /** A value that has no type but JSON. */
  json(json: Spelled): Spelled;
  list(elements: Iterable<Spelled>): string;
  map(entries: Iterable<readonly Spelled[]>): string;
  struct(names: readonly string[]): (fields: readonly Spelled[]) => string;
}

export const AS_JSON: Spelling = {
  leaf: jsonWriterOf,
  json: (json) => json,
  list: jsonArray,
  map: jsonObject,
  struct(names) {
    const keys = names.map((name) => JSON.stringify(name));
    return (fields) => jsonObject(fields.map((field, i) => [keys[i], field]));
  },
};

const nested = (elements: Iterable<Spelled>): string => `\x03${listed(elements, (each) => each ?? PACKED_NULL, '')}\0`;

/** As an element of the packed form. */
export const PACKED: Spelling = {
  leaf(type) {
    const { physical } = descriptionOf(type);
    return (value) => packElement(physical, value);
  },
  json: (json) => packElement(HELD_AS_TEXT, json),
  list: nested,
  map: (entries) => `\x03${listed(entries, nested, '')}\0`,
  struct: () => nested,
};
