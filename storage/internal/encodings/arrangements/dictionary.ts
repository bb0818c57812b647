import type { FormatElement } from '../../../../ir/format.ts';
import { type Dictionary, GROUP_ROWS } from '../../../../ir/formats/encoded.ts';
import type { Datum } from '../../../../ir/scalar.ts';
import { entriesOf, positionsIn, StoredDictionary, storeDictionary } from '../dictionary-entries.ts';
import { type Encoding, numbersAt } from '../encoding.ts';
import { widthOf } from '../modules/bit-fields.ts';
import { type Coding, type Integers, integersOf, type Sequence } from '../sequence.ts';
import { findCoding } from '../sequences/find-coding.ts';
import { gather } from '../sequences/gather.ts';
import { translate } from '../sequences/structured.ts';
import { ELEMENT_BYTES, elementFor, plainBits } from './plain.ts';

/** The most entries that, with their bit-packed codes, could stay within the budget. */
function affordableEntries(count: number, element: FormatElement, budget: number): number {
  let most = 0;
  for (let width = 0; 2 ** width <= GROUP_ROWS; width++) {
    most = Math.max(most, Math.min(2 ** width, (budget - width * count) / (8 * ELEMENT_BYTES[element])));
  }
  return most;
}

/** The rows' codes in a larger dictionary, if that holds all their entries. */
function codesIn(larger: ArrayLike<Datum>, { entries, codes }: Coding): Integers | undefined {
  const positions = positionsIn(larger, entriesOf(entries));
  if (!positions || positions.length === larger.length) return positions && codes;
  return translate(codes, positions, 0, [positions[0], positions[positions.length - 1]]);
}

/** The way to decode entries one by one, if that is quicker for so few than to decode all. */
const singlesOf = (dictionary: Dictionary, count: number): ((code: number) => Datum) | undefined =>
  dictionary instanceof StoredDictionary && dictionary.prefersSingles(count)
    ? (code) => dictionary.entryAt(code)
    : undefined;

/** So many entries are looked up in a large dictionary before it is decoded to find the others. */
const PROBES = 16;

/** Whether a dictionary may hold all these entries. */
function mayHold(dictionary: Dictionary, entries: Sequence): boolean {
  if (!(dictionary instanceof StoredDictionary)) return true;
  if (dictionary.count < entries.count) return false;
  if (!dictionary.prefersSingles(PROBES)) return true;
  const rows = new Int32Array(PROBES).map((_, i) => Math.floor((i * entries.count) / PROBES));
  return Array.from<Datum>(entriesOf(gather(entries, rows))).every((entry) => dictionary.codeOf(entry) >= 0);
}

/** A new dictionary of integers takes over the previous one's entries if they add no more than this share. */
const MAX_INHERITED = 1 / 16;

/** Merges two ascending lists. */
function unionOf(a: Float64Array, b: Float64Array): Float64Array {
  const union = new Float64Array(a.length + b.length);
  let size = 0;
  for (let i = 0, j = 0; i < a.length || j < b.length; size++) {
    const least = Math.min(i < a.length ? a[i] : Infinity, j < b.length ? b[j] : Infinity);
    union[size] = least;
    if (i < a.length && a[i] === least) i++;
    if (j < b.length && b[j] === least) j++;
  }
  return union.subarray(0, size);
}

/** Where segments differ only in a few rare values, a dictionary that keeps them all soon serves every segment. */
function inheriting(dictionary: Dictionary, own: Coding): Coding | undefined {
  if (own.entries.kind !== 'integers') return undefined;
  const [previous, { count }] = [dictionary.values(), own.entries];
  if (!(previous instanceof Float64Array) || previous.length > (1 + MAX_INHERITED) * count) return undefined;
  const union = unionOf(previous, own.entries.values());
  const isClose = union.length <= (1 + MAX_INHERITED) * count && widthOf(union.length - 1) === widthOf(count - 1);
  const codes = isClose ? codesIn(union, own) : undefined;
  return codes && { entries: integersOf(union), codes };
}

/** Values as positions in a sorted list of the distinct ones. */
export const dictionary: Encoding<'dictionary'> = {
  propose(sequence, { format, budget, previous, recur }) {
    const shared = sequence.coding?.shared;
    if (shared) {
      const codes = recur('codes', shared.codes);
      return codes && { ...codes, write: (target) => ({ kind: 'dict', ...shared, codes: codes.write(target) }) };
    }
    const element = elementFor(sequence, format.element);
    const coding = element && findCoding(sequence, affordableEntries(sequence.count, element, budget));
    if (!coding) return undefined;
    const earlier = previous?.kind === 'dict' ? previous : undefined;
    const earlierCodes =
      earlier && mayHold(earlier.dictionary, coding.entries) && codesIn(earlier.dictionary.values(), coding);
    const sharing = earlierCodes && recur('codes', earlierCodes);
    if (earlier && sharing)
      return { cost: sharing.cost, write: (target) => ({ ...earlier, codes: sharing.write(target) }) };
    const own = (earlier?.element === element && inheriting(earlier.dictionary, coding)) || coding;
    const codes = recur('codes', own.codes);
    if (!codes) return undefined;
    return {
      cost: plainBits(own.entries, element) + codes.cost,
      write: (target) => ({
        kind: 'dict',
        element,
        dictionary: storeDictionary(own.entries, element, target),
        codes: codes.write(target),
      }),
    };
  },
  readNumbers(encoded, rows, out, source) {
    source.numbers(encoded.codes, rows, out);
    const { count } = rows;
    const single = singlesOf(encoded.dictionary, count);
    const entries = single ? [] : encoded.dictionary.values();
    if (single) for (let i = 0; i < count; i++) out[i] = Number(single(out[i]));
    else if (entries instanceof Float64Array) for (let i = 0; i < count; i++) out[i] = entries[out[i] | 0];
    else if (entries instanceof Int32Array) for (let i = 0; i < count; i++) out[i] = entries[out[i] | 0];
    else for (let i = 0; i < count; i++) out[i] = Number(entries[out[i]]);
  },
  readBigints(encoded, rows, out, source) {
    const codes = numbersAt(source, encoded.codes, rows);
    const single = singlesOf(encoded.dictionary, rows.count);
    const entries = single ? [] : encoded.dictionary.values();
    for (let i = 0; i < rows.count; i++) out[i] = BigInt(single ? single(codes[i]) : entries[codes[i]]);
  },
  readTexts(encoded, rows, out, source) {
    const codes = numbersAt(source, encoded.codes, rows);
    const single = singlesOf(encoded.dictionary, rows.count);
    const entries = single ? [] : encoded.dictionary.values();
    for (let i = 0; i < rows.count; i++) out[i] = String(single ? single(codes[i]) : entries[codes[i] | 0]);
  },
  packedCodes({ codes, dictionary, paged }, of) {
    const packed = paged ? undefined : of(codes);
    return packed?.base === 0n && !packed.entries ? { ...packed, entries: dictionary.values() } : undefined;
  },
};
