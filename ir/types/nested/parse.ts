import { SinterError } from '../../errors.ts';
import type { Scalar } from '../../scalar.ts';
import type { Describe } from '../description.ts';
import { excerpt, invalidText } from '../invalid.ts';
import { type NestedType, type SqlType, type StructType, typeName } from '../sql-type.ts';
import { elementTypeOf, isNested, isRow, partsOf } from './shape.ts';
import { checkedEntries, packingOf } from './values.ts';

// One reader serves DuckDB's notation, PostgreSQL's and JSON. It cuts one level into items, each of which is then
// read as the text of its own type.

/** What stands between two commas. Its key has lost its quotes, and a bare NULL is null. */
interface Item {
  readonly key?: string | null;
  /** As it is written. */
  readonly text: string;
}

const CLOSERS: Readonly<Record<string, string | undefined>> = { '[': ']', '{': '}', '(': ')' };
const QUOTED = /'[^'\\]*(?:\\.[^'\\]*)*'|"[^"\\]*(?:\\.[^"\\]*)*"/sy;
const JSON_ESCAPES: Readonly<Record<string, string | undefined>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };

function unquoted(token: string): string {
  const inner = token.slice(1, -1);
  if (!inner.includes('\\')) return inner;
  if (token[0] === "'") return inner.replace(/\\(['\\])/g, '$1');
  const unescaped = inner.replace(/\\(?:u([\da-fA-F]{4})|(.))/gs, (_, hex: string | undefined, letter: string) =>
    hex ? String.fromCharCode(Number.parseInt(hex, 16)) : (JSON_ESCAPES[letter] ?? letter),
  );
  return unescaped.replace(/\p{Surrogate}/gu, '\ufffd');
}

/** The end of the quoted text that starts at a place, if one does. */
function quoteEnd(text: string, at: number): number | undefined {
  QUOTED.lastIndex = at;
  return QUOTED.test(text) ? QUOTED.lastIndex : undefined;
}

function textOf(written: string): string | null {
  const token = written.trim();
  if (quoteEnd(token, 0) === token.length) return unquoted(token);
  if (token.length === 4 && token.toLowerCase() === 'null') return null;
  return CLOSERS[token[0]] ? token : token.replace(/\\(["'])/g, '$1');
}

/** The items between the outermost brackets, or nothing if brackets or quotes do not pair up. */
function itemsOf(text: string, hasKeys: boolean): Item[] | undefined {
  const [items, closers]: [Item[], string[]] = [[], []];
  let [start, key]: [number, string | null | undefined] = [1, undefined];
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    const closer = CLOSERS[character];
    if (character === '\\') at++;
    else if (character === '"' || character === "'") {
      const end = quoteEnd(text, at);
      if (!end) return undefined;
      at = end - 1;
    } else if (closer) closers.push(closer);
    else if (closers.length > 1) closers.length -= Number(character === closers.at(-1));
    else if (hasKeys && key === undefined && (character === ':' || character === '=')) {
      [key, start] = [textOf(text.slice(start, at)), at + 1];
    } else if (character === ',' || character === closers[0]) {
      const written = text.slice(start, at);
      const isLast = character !== ',';
      if (!isLast || key !== undefined || written.trim() || (items.length > 0 && text[0] === '['))
        items.push({ key, text: text[0] === '(' && written === '' ? 'NULL' : written });
      if (isLast) return at === text.length - 1 ? items : undefined;
      [key, start] = [undefined, at + 1];
    }
  }
  return undefined;
}

const OPENERS = { list: '[{', map: '{', struct: '{([' };

/** How a kind of file differs from a cast. */
export interface NestedLeniency {
  /** A key that a struct lacks is passed over. */
  readonly skipsOtherKeys?: boolean;
  /** Where JSON is wanted, `null` is a value, and only `NULL` is none. */
  readonly keepsJsonNull?: boolean;
}

/** Reads the text of a nested value. */
export function nestedReader(
  type: NestedType,
  describe: Describe,
  leniency?: NestedLeniency,
): (text: string) => string {
  const inner = new Map(
    leniency &&
      partsOf(type).flatMap((part) =>
        isNested(part) ? [[part as SqlType, nestedReader(part, describe, leniency)]] : [],
      ),
  );
  const { pack } = packingOf(type, describe);
  const parse = (part: SqlType, text: string | null): Scalar =>
    text === null ? null : (inner.get(part)?.(text) ?? describe(part).text.parse(text));
  const asWritten = leniency?.keepsJsonNull ? /^\s*("|null\s*$)/ : /^\s*"/;
  // A string of JSON keeps its quotes.
  const read = (part: SqlType, written: string): Scalar =>
    parse(part, describe(part).text.notation === 'json' && asWritten.test(written) ? written.trim() : textOf(written));
  const readFields = type.kind === 'struct' ? fieldReader(type, read, leniency) : undefined;
  return (written) => {
    const text = written.trim();
    const hasKeys = type.kind !== 'list' && text[0] === '{';
    const items = text && OPENERS[type.kind].includes(text[0]) ? itemsOf(text, hasKeys) : undefined;
    if (!items || (hasKeys && items.some(({ key }) => key === undefined))) throw invalidText(type, written);
    if (type.kind === 'list') return pack(items.map((item) => read(type.element, item.text)));
    if (type.kind === 'map') {
      const entries = packingOf(elementTypeOf(type), describe);
      const entryOf = ({ key = null, text }: Item) => entries.pack([parse(type.key, key), read(type.value, text)]);
      return checkedEntries(pack(items.map(entryOf)));
    }
    const fields = readFields?.(items);
    if (!fields) throw invalidText(type, written);
    return pack(fields);
  };
}

/** Items with keys go to the fields of those names, and others to the fields in order. The rest are NULL. */
function fieldReader(type: StructType, read: (part: SqlType, written: string) => Scalar, leniency?: NestedLeniency) {
  const { fields } = type;
  const positions = new Map(fields.map(({ name }, i) => [name.toLowerCase(), i]));
  return (items: readonly Item[]): Scalar[] | undefined => {
    const values: Scalar[] = fields.map(() => null);
    for (const [i, { key, text }] of items.entries()) {
      const at = key === undefined || isRow(type) ? i : positions.get(String(key).toLowerCase());
      if (at === undefined && leniency?.skipsOtherKeys) continue;
      if (at === undefined)
        throw new SinterError('INVALID_VALUE', `${typeName(type)} has no field ${excerpt(String(key))}`);
      if (at >= fields.length) return undefined;
      values[at] = read(fields[at].type, text);
    }
    return values;
  };
}
