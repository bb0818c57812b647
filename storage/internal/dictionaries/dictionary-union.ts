import { expected } from '../../../ir/errors.ts';
import { type Resumable, withoutPauses } from '../../../ir/resumable.ts';
import { compareData, type Datum, indexInSorted, lowerBound } from '../../../ir/scalar.ts';
import { compactDatum } from '../../vectors/vector.ts';
import { entriesOf, StoredDictionary } from '../encodings/dictionary-entries.ts';
import type { Texts, Utf8 } from '../encodings/sequence.ts';
import { sortedRows } from '../encodings/sequences/find-coding.ts';
import { gatherTexts } from '../encodings/sequences/gather.ts';
import { type Entries, entriesIn } from './coded-segment.ts';
import { DistinctTexts } from './distinct-texts.ts';
import { unpackPositions } from './packed-positions.ts';

/** The entries of several dictionaries in one order. */
export interface DictionaryUnion {
  readonly entries: readonly Datum[];
  /** For each dictionary, the positions of its entries among these. They ascend. */
  readonly positions: ReadonlyMap<Entries, Int32Array>;
}

/** Hashes each entry once, and sorts only the distinct ones. It gives up as soon as there are more than `limit`. */
export function unionOf(parts: readonly Entries[], limit: number): DictionaryUnion | undefined {
  const [first] = parts;
  const isText = (first instanceof StoredDictionary ? first.layout.sequence : first.kind) === 'texts';
  if (!isText) return unionOfNumbers(parts, limit);
  if (parts.length > 1) {
    const merged = withoutPauses(mergingTexts(parts, limit));
    return merged && { entries: Array.from<Datum>(entriesOf(merged.texts)), positions: merged.positions };
  }
  const entries = Array.from(valuesOf(first));
  return { entries, positions: new Map([[first, Int32Array.from(entries.keys())]]) };
}

/**
 * The union of some parts, from an earlier one of nearly the same. Only the entries of the others are read. Those of
 * parts that are gone stay, unused.
 */
export function extendedUnion(
  earlier: DictionaryUnion,
  parts: readonly Entries[],
  limit: number,
): DictionaryUnion | undefined {
  const added = unionOf(
    parts.filter((part) => !earlier.positions.has(part)),
    limit,
  );
  const old = earlier.entries;
  const zero = typeof old[0] === 'number' ? old[indexInSorted(old, 0)] : undefined;
  if (!added || added.entries.some((entry) => entry === 0 && typeof zero === 'number' && !Object.is(entry, zero)))
    return undefined;

  const entries: Datum[] = [];
  const [oldPlaces, addedPlaces] = [new Int32Array(old.length), new Int32Array(added.entries.length)];
  let next = 0;
  const copyUpTo = (end: number) => {
    for (; next < end; next++) oldPlaces[next] = entries.push(old[next]) - 1;
  };
  for (const [at, entry] of added.entries.entries()) {
    copyUpTo(lowerBound(old, entry));
    addedPlaces[at] = entries.length;
    if (next === old.length || compareData(old[next], entry) !== 0) entries.push(entry);
  }
  copyUpTo(old.length);
  const moved = (part: Entries): Int32Array =>
    earlier.positions.get(part)?.map((at) => oldPlaces[at]) ??
    expected(added.positions.get(part), 'added dictionary').map((at) => addedPlaces[at]);
  return entries.length <= limit
    ? { entries, positions: new Map(parts.map((part) => [part, moved(part)])) }
    : undefined;
}

/** The union that a write has stored for some of the parts, unless most of it was for others. */
export function storedUnion(parts: readonly Entries[]): DictionaryUnion | undefined {
  const stored = parts.filter((part) => part instanceof StoredDictionary);
  const merge = stored.findLast((part) => part.merge)?.merge;
  const members = stored.filter((part) => part.merge?.positions === merge?.positions);
  if (!merge || entriesIn(members) < merge.union.count) return undefined;
  const bytes = merge.positions.copy();
  return {
    entries: Array.from<Datum>(merge.union.values()),
    positions: new Map(members.map((part) => [part, unpackPositions(bytes, part.merge?.offset ?? 0, part.count)])),
  };
}

const valuesOf = (part: Entries): ArrayLike<Datum> =>
  part instanceof StoredDictionary ? part.values() : entriesOf(part);

/** The union of texts, still as UTF-8. Its positions are in the order of the parts. */
export function* mergingTexts(
  parts: readonly Entries[],
  limit: number,
): Resumable<{ texts: Texts; positions: DictionaryUnion['positions'] } | undefined> {
  const distinct = new DistinctTexts(Math.min(limit, entriesIn(parts)));
  const positions = new Map<Entries, Int32Array>();
  for (const part of parts) {
    const numbers =
      part instanceof StoredDictionary
        ? part.block.read((view) => distinct.number(plainTexts(view, part.count)))
        : distinct.number(part as Texts);
    if (!numbers) return undefined;
    positions.set(part, numbers);
    yield 0;
  }
  const order = sortedRows(
    distinct.texts,
    new Int32Array(distinct.texts.count).map((_, id) => id),
  );
  return { texts: gatherTexts(distinct.texts, order), positions: ranked(positions, order) };
}

const plainTexts = ({ buffer, byteOffset, byteLength }: DataView, count: number): Utf8 => ({
  bytes: new Uint8Array(buffer, byteOffset, byteLength),
  bounds: new Uint32Array(buffer, byteOffset, count + 1),
});

/** There is none with both 0 and -0: they are equal and yet differ, so neither one code nor two would be right. */
function unionOfNumbers(parts: readonly Entries[], limit: number): DictionaryUnion | undefined {
  const arrivals: Datum[] = [];
  const known = new Map<Datum, number>();
  const positions = new Map<Entries, Int32Array>();
  for (const part of parts) {
    const values = valuesOf(part);
    const numbers = new Int32Array(values.length);
    for (let at = 0; at < values.length; at++) {
      const value = compactDatum(values[at]);
      const number = known.get(value);
      if (number === undefined) known.set(value, arrivals.length);
      else if (value === 0 && !Object.is(value, arrivals[number])) return undefined;
      numbers[at] = number ?? arrivals.push(value) - 1;
    }
    if (arrivals.length > limit) return undefined;
    positions.set(part, numbers);
  }
  const order = [...arrivals.keys()].sort((a, b) => compareData(arrivals[a], arrivals[b]));
  return { entries: order.map((number) => arrivals[number]), positions: ranked(positions, order) };
}

/** Replaces each number of arrival by its place in the order. */
function ranked(positions: Map<Entries, Int32Array>, order: ArrayLike<number>): Map<Entries, Int32Array> {
  const ranks = new Int32Array(order.length);
  for (let rank = 0; rank < order.length; rank++) ranks[order[rank]] = rank;
  for (const numbers of positions.values())
    for (let at = 0; at < numbers.length; at++) numbers[at] = ranks[numbers[at]];
  return positions;
}
