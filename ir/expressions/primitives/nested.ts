import { checkTextLength } from '../../long-text.ts';
import { parseScalar } from '../../scalar.ts';
import {
  countElements,
  elementEnd,
  mapElements,
  PACKED_NULL,
  PACKED_TRUE,
  packElement,
  readElement,
  skipElements,
  splitElements,
} from '../../types/nested/packed.ts';
import { descriptionOf } from '../../types.ts';
import type { Operation } from '../expression.ts';

// Operations on the packed form of lists, structs and maps. Positions are INTEGER, and count from 0.

const POSITIONS = { min: 0n, max: 2n ** 31n - 1n };

/** `(element, …)`: the list or struct of these. */
export const PACK: Operation = {
  name: 'pack',
  acceptsNull: true,
  neverNull: true,
  total: true,
  evaluate(values, { args }) {
    const elements = values.map((value, i) => packElement(descriptionOf(args[i].type).physical, value));
    checkTextLength(elements.reduce((sum, { length }) => sum + length, 0));
    return elements.join('');
  },
};

/** `(packed, position)`: an element or a field, or NULL if there is none at that position. */
export const ELEMENT: Operation = {
  name: 'element',
  total: true,
  yieldsNull: true,
  evaluate([value, position], { type }) {
    const packed = String(value);
    const start = skipElements(packed, 0, Number(position));
    if (Number(position) < 0 || start >= packed.length) return null;
    return readElement(descriptionOf(type).physical, packed, start, elementEnd(packed, start));
  },
};

/** `(packed)`, as an INTEGER. */
export const COUNT_ELEMENTS: Operation = {
  name: 'count_elements',
  total: true,
  range: () => POSITIONS,
  evaluate: ([packed]) => countElements(String(packed)),
};

/** `(packed, skip, take)`: drops `skip` elements and keeps at most `take`. Below 0 counts as 0. */
export const SLICE_ELEMENTS: Operation = {
  name: 'slice_elements',
  total: true,
  evaluate([value, skip, take]) {
    const packed = String(value);
    const start = skipElements(packed, 0, Number(skip));
    return packed.slice(start, skipElements(packed, start, Number(take)));
  },
};

/** The search for the first element in which, after `lead` bytes, a packed value stands. NULL if there is none. */
const search = (name: string, lead: number): Operation => ({
  name,
  total: true,
  yieldsNull: true,
  range: () => POSITIONS,
  evaluate([value, wanted]) {
    const packed = String(value);
    for (let at = 0, position = 0; at < packed.length; at = elementEnd(packed, at), position++)
      if (packed.startsWith(String(wanted), at + lead)) return position;
    return null;
  },
});

/** `(list, list of one)`: the position of that one element, which may be NULL. */
export const FIND_ELEMENT = search('find_element', 0);

/** `(map, list of one)`: the position of the entry with that key. */
export const FIND_KEY = search('find_key', 1);

/** `(packed)`: the same bytes under another type, as INTEGER[] and BIGINT[] have, or a map and its entries. */
export const RETYPE: Operation = { name: 'retype', total: true, evaluate: ([packed]) => packed };

/** `(text)`: the nested value that a text of known shape spells. The optimiser finds a quicker way wherever it can. */
export const UNSPELL: Operation = { name: 'unspell', evaluate: ([json], { type }) => parseScalar(type, String(json)) };

const eachStruct = (packed: string, part: (start: number, end: number) => string): string =>
  mapElements(packed, (start, end) => (end - start === 1 ? PACKED_NULL : part(start, end))).join('');

/** `(list of structs)`: a list with TRUE for each struct, and NULL for each NULL. */
export const PRESENCE_LIST: Operation = {
  name: 'presence_list',
  total: true,
  evaluate: ([packed]) => eachStruct(String(packed), () => PACKED_TRUE),
};

/** `(list of structs, position)`: the list of that field. */
export const FIELD_LIST: Operation = {
  name: 'field_list',
  total: true,
  evaluate([value, position]) {
    const packed = String(value);
    return eachStruct(packed, (struct) => {
      const start = skipElements(packed, struct + 1, Number(position));
      return packed.slice(start, elementEnd(packed, start));
    });
  },
};

/** `(presence list, field list, …)`: the reverse of those two. */
export const ZIP_FIELDS: Operation = {
  name: 'zip_fields',
  total: true,
  evaluate(lists) {
    const [presence, ...fields] = lists.map((list) => splitElements(String(list)));
    const structAt = (i: number) => `\x03${fields.map((field) => field[i]).join('')}\0`;
    return presence.map((mark, i) => (mark === PACKED_NULL ? mark : structAt(i))).join('');
  },
};
