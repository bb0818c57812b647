import { JSON_KINDS, memberCursor, membersAt, textOfValue, valueAt } from '../../json/cursor.ts';
import { follow, type SingleStep } from '../../json/path.ts';
import { checkedJson, faultPosition } from '../../json/syntax.ts';
import { canonicalAt } from '../../json/tree.ts';
import { pack } from '../../nested.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import { listOf } from '../../types.ts';
import { TEXTS } from '../lists/primitives.ts';
import { between, TOTAL } from '../operation.ts';

// The operations on JSON that run in WebAssembly. All but the first two rely on their operand being valid.

const set = 'json';
const MAY_MISS = { total: true, yieldsNull: true };

/** `(text, allowsNaN)`: the text itself, or an error. */
export const CHECK_JSON = prebuiltOperation({
  set,
  name: 'check_json',
  parameters: ['text', 'i32'],
  result: 'text',
  otherwise: ([text, allowsNaN]) => checkedJson(String(text), allowsNaN === 1),
});

export const IS_JSON = prebuiltOperation(
  {
    set,
    name: 'is_json',
    parameters: ['text'],
    result: 'i32',
    otherwise: ([text]) => Number(faultPosition(String(text), false) < 0),
  },
  TOTAL,
);

/** A prepared path is its number of steps, these fields for each, and the keys. A step with no key has the offset 0. */
export const PATH_STEP = { key: 0, keyLength: 4, hasIndex: 8, index: 12, size: 16 } as const;

/** A path is an operand as the JSON of its steps. */
export const stepsIn = (operand: unknown): SingleStep[] => JSON.parse(String(operand));

const encoder = new TextEncoder();

function preparedPath(steps: readonly SingleStep[]): Uint8Array {
  const keys = steps.map(({ key }) => encoder.encode(key));
  let offset = 4 + steps.length * PATH_STEP.size;
  const bytes = new Uint8Array(keys.reduce((sum, key) => sum + key.length, offset + 16));
  const words = new Int32Array(bytes.buffer, 0, offset / 4);
  words[0] = steps.length;
  for (const [at, { key, index }] of steps.entries()) {
    const fields = [key === undefined ? 0 : offset, keys[at].length, Number(index !== undefined), index ?? 0];
    words.set(fields, 1 + (at * PATH_STEP.size) / 4);
    bytes.set(keys[at], offset);
    offset += keys[at].length;
  }
  return bytes;
}

const valueOrNull = (cursor: string | null) => cursor && valueAt(cursor);

/** `(json, path, takesLast)`: the value at a path, as it is written. */
export const FIND_PATH = prebuiltOperation(
  {
    set,
    name: 'json_path',
    parameters: ['text', 'constant', 'i32'],
    result: 'text',
    prepare: ([path]) => ({ constants: preparedPath(stepsIn(path)) }),
    otherwise: ([json, path, takesLast]) => valueOrNull(follow(String(json), stepsIn(path), takesLast === 1)),
  },
  MAY_MISS,
);

/** `(json, key, takesLast)`. */
export const FIND_MEMBER = prebuiltOperation(
  {
    set,
    name: 'json_member',
    parameters: ['text', 'text', 'i32'],
    result: 'text',
    otherwise: ([json, key, takesLast]) => valueOrNull(memberCursor(String(json), String(key), takesLast === 1)),
  },
  MAY_MISS,
);

export const FIND_ELEMENT = prebuiltOperation(
  { set, name: 'json_element', parameters: ['text', 'i64'], result: 'text' },
  MAY_MISS,
);

/** 0 for any other value than an array. */
export const ARRAY_LENGTH = prebuiltOperation(
  { set, name: 'json_array_length', parameters: ['text'], result: 'i32' },
  between(0, 2 ** 31 - 1),
);

/** `(json, json)`: whether an array has an element that is written just so. */
export const HAS_ELEMENT = prebuiltOperation(
  { set, name: 'json_has_element', parameters: ['text', 'text'], result: 'i32' },
  TOTAL,
);

/** The position in `JSON_KINDS`. */
export const KIND_OF = prebuiltOperation(
  { set, name: 'json_kind', parameters: ['text'], result: 'i32' },
  between(0, JSON_KINDS.length - 1),
);

/** A value that has no white space around it, as SQL text. */
export const JSON_TEXT = prebuiltOperation(
  { set, name: 'json_text', parameters: ['text'], result: 'text', otherwise: ([json]) => textOfValue(String(json)) },
  MAY_MISS,
);

/** Any text as a JSON string. */
export const QUOTE_JSON = prebuiltOperation({ set, name: 'json_quote', parameters: ['text'], result: 'text' }, TOTAL);

export const COMPACT_JSON = prebuiltOperation(
  { set, name: 'json_compact', parameters: ['text'], result: 'text' },
  TOTAL,
);

export const TO_JSONB = prebuiltOperation({
  set,
  name: 'to_jsonb',
  parameters: ['text'],
  result: 'text',
  otherwise: ([json]) => canonicalAt(String(json)),
});

/** The elements of an array as a list, which is empty for any other value. */
export const LIST_ELEMENTS = prebuiltOperation(
  { set, name: 'json_elements', parameters: ['text'], result: 'text' },
  TOTAL,
);

/** The same for the members of an object, each as a struct of its key and its value. */
export const LIST_MEMBERS = prebuiltOperation(
  {
    set,
    name: 'json_members',
    parameters: ['text'],
    result: 'text',
    otherwise: ([json]) =>
      pack(
        listOf(TEXTS),
        membersAt(String(json)).map(({ key, value }) => pack(TEXTS, [key, value])),
      ),
  },
  TOTAL,
);
