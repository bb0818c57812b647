import { expected, internalError } from '../../../ir/errors.ts';
import type { ValueTable } from '../../../ir/expressions/expression.ts';
import type { Dictionary } from '../../../ir/formats/encoded.ts';
import { compareData, type Datum, indexInSorted } from '../../../ir/scalar.ts';
import type { ScannedSegment } from '../../../ir/sources/row-group.ts';
import type { SqlType } from '../../../ir/types.ts';
import { positionsIn } from '../encodings/dictionary-entries.ts';
import type { Segment } from '../segment.ts';
import { estimateDistinct } from './sketch.ts';

/** Dictionaries are merged, and functions of them tabulated, while a query is planned. That bounds their entries. */
export const MAX_MERGED_ENTRIES = 131_072;

/** The most bytes of segment dictionaries that are worth decoding to plan a query. */
const MAX_MERGED_BYTES = 32 * 2 ** 20;

/** Four times a sketch's usual error, so that a dictionary that would fit is hardly ever given up unseen. */
const SKETCH_MARGIN = 1.2;

/** One code space for all the segments of a text column. */
export class MergedDictionary {
  readonly table: ValueTable;
  private readonly parts: ReadonlySet<Dictionary>;
  private readonly entries: readonly Datum[];
  private readonly translations = new Map<Dictionary, Int32Array | undefined>();

  constructor(type: SqlType, parts: ReadonlySet<Dictionary>, entries: readonly Datum[]) {
    this.table = { type, first: 0, values: entries, isDictionary: true };
    this.parts = parts;
    this.entries = entries;
  }

  /** A segment as merged codes: its own codes, or else a dictionary that translates them. */
  codesOf({ block, encoded, rows, nullCount, validity }: Segment): ScannedSegment {
    if (encoded.kind !== 'dict') throw internalError('codes were asked of a segment that has no dictionary');
    const translation = this.translation(encoded.dictionary);
    const [min, max] = translation
      ? [translation[0], translation[translation.length - 1]]
      : [0, this.entries.length - 1];
    const range = nullCount < rows ? { min: BigInt(min), max: BigInt(max) } : undefined;
    if (!translation) return { block, encoded: encoded.codes, rows, nullCount, validity, range };
    const dictionary: Dictionary = {
      block: encoded.dictionary.block,
      values: () => translation,
      codeOf: (code) => indexInSorted(translation, code),
    };
    return {
      block,
      encoded: { ...encoded, element: 'i32', dictionary },
      rows,
      nullCount,
      validity,
      range,
      translation,
    };
  }

  /** The merged code for each code of a segment's dictionary. It ascends; absent if the two are the same. */
  private translation(part: Dictionary): Int32Array | undefined {
    if (!this.translations.has(part)) {
      const positions = expected(positionsIn(this.entries, part.values()), 'dictionary entry');
      this.translations.set(part, positions.length === this.entries.length ? undefined : positions);
    }
    return this.translations.get(part);
  }

  /** Whether this was merged from just these dictionaries. */
  isMadeOf(parts: ReadonlySet<Dictionary>): boolean {
    return parts.size === this.parts.size && [...parts].every((part) => this.parts.has(part));
  }
}

/** The latest merge that started with a dictionary. Most writes add no dictionary, so it outlives them. */
const latestMerges = new WeakMap<Dictionary, MergedDictionary>();

/** Merges the dictionaries of a text column's segments, if each has one and their union is small. */
export function mergeDictionaries(type: SqlType, segments: readonly Segment[]): MergedDictionary | undefined {
  const parts = new Set<Dictionary>();
  for (const { encoded } of segments) {
    if (encoded.kind !== 'dict') return undefined;
    parts.add(encoded.dictionary);
  }
  const list = [...parts];
  if (list.length === 0) return undefined;
  const latest = latestMerges.get(list[0]);
  if (latest?.isMadeOf(parts)) return latest;
  const entries = list.length > 1 && looksTooLarge(list, segments) ? undefined : unionOf(list);
  if (!entries) return undefined;
  const merged = new MergedDictionary(type, parts, Array.from(entries));
  latestMerges.set(list[0], merged);
  return merged;
}

function looksTooLarge(parts: readonly Dictionary[], segments: readonly Segment[]): boolean {
  const bytes = parts.reduce((sum, { block }) => sum + block.size, 0);
  return (
    bytes > MAX_MERGED_BYTES ||
    estimateDistinct(segments.map(({ sketch }) => sketch)) > SKETCH_MARGIN * MAX_MERGED_ENTRIES
  );
}

function unionOf(parts: readonly Dictionary[]): ArrayLike<Datum> | undefined {
  if (parts.length === 1) return parts[0].values();
  const left = unionOf(parts.slice(0, parts.length >> 1));
  const right = left && unionOf(parts.slice(parts.length >> 1));
  if (!right) return undefined;
  const union: Datum[] = [];
  for (let i = 0, j = 0; i < left.length || j < right.length; ) {
    const order = i < left.length && j < right.length ? compareData(left[i], right[j]) : i < left.length ? -1 : 1;
    union.push(order <= 0 ? left[i] : right[j]);
    if (order <= 0) i++;
    if (order >= 0) j++;
  }
  return union.length <= MAX_MERGED_ENTRIES ? union : undefined;
}
