import type { Element } from '../../../ir/format.ts';
import { entriesOf, positionsIn, storeDictionary } from '../dictionary-entries.ts';
import { type DictionaryCoded, type Encoded, GROUP_ROWS } from '../encoded.ts';
import { type Encoding, numbersAt } from '../encoding.ts';
import type { Coding, Integers } from '../sequence.ts';
import { findCoding } from '../sequences/find-coding.ts';
import { lookUp, mapIntegers } from '../sequences/structured.ts';
import { ELEMENT_BYTES, elementFor, plainBits } from './plain.ts';

/** The most entries that, with their bit-packed codes, could stay within the budget. */
function affordableEntries(count: number, element: Element, budget: number): number {
  let most = 0;
  for (let width = 0; 2 ** width <= GROUP_ROWS; width++) {
    most = Math.max(most, Math.min(2 ** width, (budget - width * count) / (8 * ELEMENT_BYTES[element])));
  }
  return most;
}

/** The previous segment's dictionary and the rows' codes in it, if it holds all the entries. */
function findShared(previous: Encoded | undefined, { entries, codes }: Coding): [DictionaryCoded, Integers] | [] {
  if (previous?.kind !== 'dict') return [];
  const larger = previous.dictionary.values();
  const positions = positionsIn(larger, entriesOf(entries));
  if (!positions) return [];
  if (positions.length === larger.length) return [previous, codes];
  const table = new Float64Array(positions);
  return [previous, mapIntegers(codes, [table[0], table[table.length - 1]], (own, out) => lookUp(table, own, out))];
}

/** Values as positions in a sorted list of the distinct ones. */
export const dictionary: Encoding<'dictionary'> = {
  propose(sequence, { format, budget, previous, recur }) {
    const element = elementFor(sequence, format.element);
    const coding = element && findCoding(sequence, affordableEntries(sequence.count, element, budget));
    if (!coding) return undefined;
    const [earlier, earlierCodes] = findShared(previous, coding);
    const sharing = earlierCodes && recur('codes', earlierCodes);
    const shared = sharing && earlier;
    const codes = sharing ?? recur('codes', coding.codes);
    if (!codes) return undefined;
    return {
      cost: (shared ? 0 : plainBits(coding.entries, element)) + codes.cost,
      write: (target) => ({
        kind: 'dict',
        element: shared?.element ?? element,
        dictionary: shared?.dictionary ?? storeDictionary(coding.entries, element, target),
        codes: codes.write(target),
      }),
    };
  },
  readNumbers(encoded, rows, out, source) {
    source.numbers(encoded.codes, rows, out);
    const entries = encoded.dictionary.values();
    const { count } = rows;
    if (entries instanceof Float64Array) for (let i = 0; i < count; i++) out[i] = entries[out[i] | 0];
    else for (let i = 0; i < count; i++) out[i] = Number(entries[out[i]]);
  },
  readBigints(encoded, rows, out, source) {
    const codes = numbersAt(source, encoded.codes, rows);
    const entries = encoded.dictionary.values();
    for (let i = 0; i < rows.count; i++) out[i] = BigInt(entries[codes[i]]);
  },
  readTexts(encoded, rows, out, source) {
    const codes = numbersAt(source, encoded.codes, rows);
    const entries = encoded.dictionary.values();
    for (let i = 0; i < rows.count; i++) out[i] = String(entries[codes[i] | 0]);
  },
};
