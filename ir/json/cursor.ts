import { TextWriter } from '../long-text.ts';
import {
  BACKSLASH,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COMMA,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  SPACE,
  skipSpace,
  unquoted,
} from './syntax.ts';

// A *cursor* is valid JSON from the start of one of its values on, or from the white space before that. A path moves
// the cursor forward, and only its last step has to find where a value ends:
//
//     {"req": {"url": "/", "ms": 3}, "ok": true}
//             {"url": "/", "ms": 3}, "ok": true}      member "req"
//                                3}, "ok": true}      member "ms"
//                                3                    value

function behindString(json: string, start: number): number {
  for (let at = start + 1; at < json.length; at++) {
    const code = json.charCodeAt(at);
    if (code === QUOTE) return at + 1;
    if (code === BACKSLASH) at++;
  }
  return json.length;
}

const isOpening = (code: number): boolean => code === OPEN_OBJECT || code === OPEN_ARRAY;
const isClosing = (code: number): boolean => code === CLOSE_OBJECT || code === CLOSE_ARRAY;

/** The position behind the value that starts at `start`. */
export function behindValue(json: string, start: number): number {
  let [at, depth] = [start, 0];
  while (at < json.length) {
    const code = json.charCodeAt(at);
    if (depth === 0 && (code === COMMA || code <= SPACE || isClosing(code))) break;
    at = code === QUOTE ? behindString(json, at) : at + 1;
    if (isOpening(code)) depth++;
    else if (isClosing(code) && --depth === 0) break;
    else if (code === QUOTE && depth === 0) break;
  }
  return at;
}

/** The value at a cursor, as it is written. */
export function valueAt(cursor: string): string {
  const start = skipSpace(cursor, 0);
  return cursor.slice(start, behindValue(cursor, start));
}

/** An element of an array or a member of an object. */
export interface JsonChild {
  readonly key: string | number;
  readonly value: string;
}

/** Visits the children of the value at a cursor, if it starts with this bracket, until the visitor returns true. */
function visitChildren(
  cursor: string,
  opening: number,
  visit: (key: string | number, start: number, end: number) => unknown,
): void {
  let at = skipSpace(cursor, 0);
  if (cursor.charCodeAt(at) !== opening) return;
  at = skipSpace(cursor, at + 1);
  for (let index = 0; at < cursor.length && !isClosing(cursor.charCodeAt(at)); index++) {
    let key: string | number = index;
    if (opening === OPEN_OBJECT) {
      const colon = behindString(cursor, at);
      key = unquoted(cursor.slice(at, colon));
      at = skipSpace(cursor, skipSpace(cursor, colon) + 1);
    }
    const end = behindValue(cursor, at);
    if (visit(key, at, end) === true) return;
    at = skipSpace(cursor, end);
    if (cursor.charCodeAt(at) === COMMA) at = skipSpace(cursor, at + 1);
  }
}

function listChildren(cursor: string, opening: number): JsonChild[] {
  const children: JsonChild[] = [];
  visitChildren(cursor, opening, (key, start, end) => children.push({ key, value: cursor.slice(start, end) }));
  return children;
}

export const membersAt = (cursor: string): JsonChild[] => listChildren(cursor, OPEN_OBJECT);
export const elementsAt = (cursor: string): JsonChild[] => listChildren(cursor, OPEN_ARRAY);
export const childrenAt = (cursor: string): JsonChild[] => [...membersAt(cursor), ...elementsAt(cursor)];

/** The cursor of an object's member. A key may be repeated, and PostgreSQL then takes the last. */
export function memberCursor(cursor: string, wanted: string, takesLast: boolean): string | null {
  let found = -1;
  visitChildren(cursor, OPEN_OBJECT, (key, start) => {
    if (key === wanted) found = start;
    return found >= 0 && !takesLast;
  });
  return found < 0 ? null : cursor.slice(found);
}

/** The cursor of an array's element, counted from 0, or from -1 at the end. */
export function elementCursor(cursor: string, index: number): string | null {
  const starts: number[] = [];
  visitChildren(cursor, OPEN_ARRAY, (key, start) => starts.push(start) > 0 && key === index);
  const start = starts.at(index);
  return start === undefined ? null : cursor.slice(start);
}

/** What a JSON value can be. Numbers are told apart by how they are written. */
export const JSON_KINDS = ['null', 'boolean', 'string', 'array', 'object', 'natural', 'negative', 'fraction'] as const;

export type JsonKind = (typeof JSON_KINDS)[number];

/** The kinds that the first character settles. */
export const KIND_BY_START: Readonly<Record<string, JsonKind | undefined>> = {
  n: 'null',
  t: 'boolean',
  f: 'boolean',
  '"': 'string',
  '[': 'array',
  '{': 'object',
};

export function kindAt(cursor: string): JsonKind {
  const first = cursor[skipSpace(cursor, 0)];
  const kind = KIND_BY_START[first];
  return kind ?? (/^-?\d+$/.test(valueAt(cursor)) ? (first === '-' ? 'negative' : 'natural') : 'fraction');
}

/** A value as SQL text: a string loses its quotes and escapes, and `null` is NULL. */
export const textOfValue = (json: string): string | null =>
  json === 'null' ? null : json.charCodeAt(0) === QUOTE ? unquoted(json) : json;

/** Valid JSON without the white space between its tokens. */
export function withoutSpace(json: string): string {
  const writer = new TextWriter();
  let copied = 0;
  for (let at = 0; at < json.length; ) {
    const code = json.charCodeAt(at);
    if (code > SPACE) at = code === QUOTE ? behindString(json, at) : at + 1;
    else {
      writer.add(json.slice(copied, at));
      at = copied = skipSpace(json, at + 1);
    }
  }
  return writer.text + json.slice(copied);
}
