import { SinterError } from '../errors.ts';
import { checkTextLength } from '../long-text.ts';
import { blobOf } from '../types/forms/blob.ts';
import { excerpt } from '../types/invalid.ts';
import { behindValue } from './cursor.ts';
import { COMMA, OPEN_ARRAY, OPEN_OBJECT, skipSpace, unquoted } from './syntax.ts';

/** A parsed document. A scalar is its JSON in the one spelling that JSONB gives it, so no number is rounded. */
export type JsonTree = string | JsonTree[] | JsonObject;
export type JsonObject = Map<string, JsonTree>;

/** Trees are walked by recursion. */
const MAX_DEPTH = 1000;
/** A tree takes tens of bytes for each value. */
const MAX_VALUES = 2 ** 22;
/** PostgreSQL's limit on the digits after the point, which here holds on both sides. */
const MAX_EXPONENT = 16_383;

/** A number as a NUMERIC shows it: with the zeros that end its fraction, but no exponent and no sign on zero. */
function plainNumber(json: string): string {
  const match = /^(-?)(\d+)\.?(\d*)(?:e(.+))?$/i.exec(json);
  // NaN and Infinity become strings, as they do in `to_jsonb`.
  if (!match) return /^[tfn]/.test(json) ? json : `"${json}"`;
  const [, sign, whole, fraction, exponent = 0] = match;
  if (Math.abs(Number(exponent)) > MAX_EXPONENT)
    throw new SinterError('OUT_OF_RANGE', `${excerpt(json)} is out of range for JSONB`);
  const point = whole.length + Number(exponent);
  const digits = '0'.repeat(Math.max(0, 1 - point)) + (whole + fraction).padEnd(point, '0');
  const [before, after] = [digits.slice(0, Math.max(1, point)), digits.slice(Math.max(1, point))];
  return (/[1-9]/.test(digits) ? sign : '') + before.replace(/^0+(?=\d)/, '') + (after && `.${after}`);
}

function scalarTree(json: string): string {
  if (json[0] !== '"') return plainNumber(json);
  return json.includes('\\') ? JSON.stringify(unquoted(json)) : json;
}

/** Parses the value at a cursor. Of members with one key, the last is kept. */
export function treeAt(cursor: string): JsonTree {
  let [at, values] = [0, 0];
  const token = (): string => {
    const start = skipSpace(cursor, at);
    at = behindValue(cursor, start);
    return cursor.slice(start, at);
  };
  /** Passes a separator or a bracket. */
  const pass = (): number => {
    at = skipSpace(cursor, at);
    return cursor.charCodeAt(at++);
  };
  const read = (depth: number): JsonTree => {
    if (depth > MAX_DEPTH || ++values > MAX_VALUES) {
      const excess = depth > MAX_DEPTH ? `${MAX_DEPTH} levels` : `${MAX_VALUES} values`;
      throw new SinterError('LIMIT_EXCEEDED', `JSON of more than ${excess} cannot be rewritten`);
    }
    const first = cursor.charCodeAt(skipSpace(cursor, at));
    if (first !== OPEN_ARRAY && first !== OPEN_OBJECT) return scalarTree(token());
    pass();
    const tree: JsonTree[] | JsonObject = first === OPEN_ARRAY ? [] : new Map();
    if (/[\]}]/.test(cursor[skipSpace(cursor, at)])) pass();
    else
      do {
        if (Array.isArray(tree)) tree.push(read(depth + 1));
        else {
          const key = unquoted(token());
          pass();
          tree.set(key, read(depth + 1));
        }
      } while (pass() === COMMA);
    return tree;
  };
  return read(0);
}

const encoder = new TextEncoder();

/** A text with a character for each byte of another's UTF-8. */
const bytesOf = (text: string): string => (/^[ -~]*$/.test(text) ? text : blobOf(encoder.encode(text)));

/** The members in the order of JSONB: by the length of their keys, and then by the bytes. */
export const sortedMembers = <T>(object: ReadonlyMap<string, T>): [string, T][] =>
  Array.from(object, (member) => ({ member, bytes: bytesOf(member[0]) }))
    .sort((a, b) => a.bytes.length - b.bytes.length || (a.bytes < b.bytes ? -1 : 1))
    .map(({ member }) => member);

/** How a tree is spelled. */
export interface JsonLayout {
  readonly comma: string;
  readonly colon: string;
  readonly sortsKeys: boolean;
  /** Each value stands on a line of its own. */
  readonly indent?: string;
}

export const COMPACT: JsonLayout = { comma: ',', colon: ':', sortsKeys: false };
export const CANONICAL: JsonLayout = { comma: ', ', colon: ': ', sortsKeys: true };

export function spellTree(tree: JsonTree, layout: JsonLayout, margin = '\n'): string {
  if (typeof tree === 'string') return tree;
  const { comma, colon, sortsKeys, indent } = layout;
  const [inner, outer] = indent ? [margin + indent, margin] : ['', ''];
  let length = 0;
  const spell = (child: JsonTree): string => {
    const text = spellTree(child, layout, inner);
    length += text.length;
    checkTextLength(length);
    return text;
  };
  const parts = Array.isArray(tree)
    ? tree.map((element) => inner + spell(element))
    : (sortsKeys ? sortedMembers(tree) : [...tree]).map(
        ([key, value]) => inner + JSON.stringify(key) + colon + spell(value),
      );
  // PostgreSQL breaks the line in an empty container too.
  const body = parts.join(comma) + (parts.length > 0 || sortsKeys ? outer : '');
  return Array.isArray(tree) ? `[${body}]` : `{${body}}`;
}

/** The text of a JSONB value. */
export const canonicalAt = (cursor: string): string => spellTree(treeAt(cursor), CANONICAL);
