import type { Element } from '../../ir/format.ts';
import { compareEntries, entriesOf, positionsIn, storeDictionary } from './dictionary-entries.ts';
import { type DictionaryCoded, type Encoded, GROUP_ROWS } from './encoded.ts';
import { type Encoding, numbersAt, type Terms } from './encoding.ts';
import { ELEMENT_BYTES, elementFor, plainBits } from './plain.ts';
import { type DistinctValues, findDistinct } from './repeats.ts';
import { derivedIntegers, type Integers, representatives, type Sequence } from './sequence.ts';

/** A number costs a second load. Text has no penalty, because its codes are quicker to work with than it is. */
const PENALTY_BITS = 6;

const penaltyOf = (sequence: Sequence): number => (sequence.kind === 'texts' ? 0 : PENALTY_BITS * sequence.count);

/** The most entries that, with their bit-packed codes, could stay within the budget. */
function affordableEntries(sequence: Sequence, element: Element, { budget }: Terms): number {
  let most = 0;
  for (let width = 1; 2 ** width <= GROUP_ROWS; width++) {
    const spareBits = budget - penaltyOf(sequence) - width * sequence.count;
    most = Math.max(most, Math.min(2 ** width, spareBits / (8 * ELEMENT_BYTES[element])));
  }
  return most;
}

/** The distinct values in ascending order, and the id of each. */
function sortDistinct(sequence: Sequence, { firstRows }: DistinctValues): { sorted: Sequence; order: Int32Array } {
  const entries = entriesOf(representatives(sequence, firstRows));
  const order = Int32Array.from(Array.from(firstRows.keys()).sort((a, b) => compareEntries(entries[a], entries[b])));
  const sortedRows = order.map((id) => firstRows[id]);
  return { sorted: representatives(sequence, sortedRows), order };
}

/** The previous segment's dictionary and the positions of the sorted values in it, if it holds them all. */
function findShared(previous: Encoded | undefined, sorted: Sequence): [DictionaryCoded, Int32Array] | [] {
  if (previous?.kind !== 'dict') return [];
  const positions = positionsIn(previous.dictionary.values(), entriesOf(sorted));
  return positions ? [previous, positions] : [];
}

/** Each row's code, given the code for each id in `order`. */
function codesOf({ ids }: DistinctValues, order: Int32Array, positions: Int32Array): Integers {
  return derivedIntegers(ids.length, positions[0], positions[positions.length - 1], () => {
    const codesById = new Int32Array(order.length);
    for (let i = 0; i < order.length; i++) codesById[order[i]] = positions[i];
    const codes = new Float64Array(ids.length);
    for (let row = 0; row < ids.length; row++) codes[row] = codesById[ids[row]];
    return codes;
  });
}

/** Values as positions in a sorted list of the distinct ones. */
export const dictionary: Encoding<'dict'> = {
  propose(sequence, recipe, terms) {
    const element = elementFor(sequence, recipe.element);
    const distinct = element && findDistinct(sequence, affordableEntries(sequence, element, terms));
    if (!distinct) return undefined;
    const { sorted, order } = sortDistinct(sequence, distinct);
    const [shared, positions = order.map((_, i) => i)] = findShared(terms.previous, sorted);
    const codes = terms.proposePart(codesOf(distinct, order, positions), recipe.codes, ['constant', 'bitpack', 'rle']);
    if (!codes) return undefined;
    return {
      cost: (shared ? 0 : plainBits(sorted, element)) + codes.cost + penaltyOf(sequence),
      write: (target) => ({
        kind: 'dict',
        element: shared?.element ?? element,
        dictionary: shared?.dictionary ?? storeDictionary(sorted, element, target),
        codes: codes.write(target),
      }),
    };
  },
  format: ({ element, codes }, formatOf) => ({ kind: 'dict', element, codes: formatOf(codes) }),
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
