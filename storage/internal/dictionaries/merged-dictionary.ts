import { expected } from '../../../ir/errors.ts';
import type { ValueTable } from '../../../ir/expressions/expression.ts';
import { type Dictionary, GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import { indexInSorted, isWide } from '../../../ir/scalar.ts';
import type { ScannedSegment } from '../../../ir/sources/row-group.ts';
import { familyOf, type SqlType } from '../../../ir/types.ts';
import type { Memory } from '../../memory/memory.ts';
import { once } from '../../once.ts';
import { rowsIn } from '../../row-counts.ts';
import type { Segment } from '../segment.ts';
import { estimateDistinct } from '../statistics/sketch.ts';
import { type CodedSegment, codesOnTheFly, type Entries, entriesIn, storedCodes } from './coded-segment.ts';
import { type DictionaryUnion, extendedUnion, storedUnion, unionOf } from './dictionary-union.ts';

/** The most entries in a merged dictionary. */
export const MAX_MERGED_ENTRIES = 131_072;

/** The most bytes of segments' dictionaries, and of text without one, that are worth decoding to plan a query. */
const MAX_MERGED_BYTES = 32 * 2 ** 20;

/** Giving codes to a row group takes some tens of milliseconds, for which the first query waits. */
const MAX_ODD_ROWS = 4 * GROUP_ROWS;

/** Rows without a dictionary get codes only if the column as a whole repeats its values this often. */
const MIN_REPEATS = 3;

/** A sketch is off by about 5%, so a union that it puts this far over the limit will not fit. */
const SKETCH_MARGIN = 1.2;

/** Merging an entry takes as long as the codes of numbers save one query on this many rows. */
const ROWS_PER_NUMBER = 16;

/** A write that adds and drops no more entries than this, as one at the table's end does, extends the latest merge. */
const MAX_CHANGED_ENTRIES = 8192;

/** One code space for some segments of a column. */
class MergedDictionary implements DictionaryUnion {
  readonly table: ValueTable;
  readonly entries: DictionaryUnion['entries'];
  readonly positions: DictionaryUnion['positions'];

  constructor(type: SqlType, { entries, positions }: DictionaryUnion) {
    this.table = { type, first: 0, values: isWide(type) ? entries.map(BigInt) : entries, isDictionary: true };
    this.entries = entries;
    this.positions = positions;
  }

  /** A segment as merged codes: its own codes, or else a dictionary that translates them. */
  codesOf({ entries, codes, ...segment }: CodedSegment): ScannedSegment {
    const translation = expected(this.positions.get(entries), 'dictionary of a segment');
    const [min, max] = [translation[0], translation[translation.length - 1]];
    const range = segment.nullCount < segment.rows ? { min: BigInt(min), max: BigInt(max) } : undefined;
    if (max === translation.length - 1) return { ...segment, encoded: codes, range };
    const dictionary: Dictionary = {
      block: segment.block,
      values: () => translation,
      codeOf: (code) => indexInSorted(translation, code),
    };
    return { ...segment, encoded: { kind: 'dict', element: 'i32', dictionary, codes }, range, translation };
  }

  /** Whether this was merged from just these dictionaries. */
  isMadeOf(parts: readonly Entries[]): boolean {
    return parts.length === this.positions.size && parts.every((part) => this.positions.has(part));
  }

  /** Whether extending this to the dictionaries saves much, and leaves few of its entries unused. */
  isCloseTo(parts: readonly Entries[]): boolean {
    const present = new Set(parts);
    const added = parts.filter((part) => !this.positions.has(part));
    const dropped = [...this.positions.keys()].filter((part) => !present.has(part));
    return (
      added.length > 0 && entriesIn([...added, ...dropped]) <= Math.min(MAX_CHANGED_ENTRIES, this.entries.length / 8)
    );
  }
}

/** A column, with every row as a position in one dictionary. */
export interface CodedColumn {
  readonly table: ValueTable;
  segments(): ScannedSegment[];
}

/** The latest merges that started with a dictionary. Most writes add no dictionary, so these outlive them. */
const latestMerges = new WeakMap<Entries, MergedDictionary[]>();

/** Merges the dictionaries of a column's segments, if their union is small. A few segments may be without one. */
export function mergeDictionaries(
  memory: Memory,
  type: SqlType,
  segments: readonly Segment[],
): CodedColumn | undefined {
  return hasCodes(segments) ? codeEveryRow(memory, type, segments) : undefined;
}

/** The same, however many of the segments have no dictionary. */
export function codeEveryRow(memory: Memory, type: SqlType, segments: readonly Segment[]): CodedColumn | undefined {
  const coded = segments.map((segment) => storedCodes(segment) ?? codesOnTheFly(memory, segment, familyOf(type)));
  if (!coded.every((segment) => segment !== undefined)) return undefined;
  const parts = [...new Set(coded.map(({ entries }) => entries))];
  const merged = mergeOf(type, parts, segments);
  if (!merged) return undefined;
  return { table: merged.table, segments: once(() => coded.map((segment) => merged.codesOf(segment))) };
}

function mergeOf(type: SqlType, parts: readonly Entries[], segments: readonly Segment[]): MergedDictionary | undefined {
  const latest = latestMerges.get(parts[0]) ?? [];
  const known = latest.find((merge) => merge.isMadeOf(parts));
  if (known) return known;
  const close = latest.find((merge) => merge.isCloseTo(parts));
  const pays =
    familyOf(type) === 'text' || entriesIn(parts) <= Math.max(GROUP_ROWS, rowsIn(segments) / ROWS_PER_NUMBER);
  const union =
    (close && extendedUnion(close, parts, MAX_MERGED_ENTRIES)) ??
    fromStoredUnion(parts, segments) ??
    (pays && (parts.length === 1 || !looksTooLarge(segments)) ? unionOf(parts, MAX_MERGED_ENTRIES) : undefined);
  if (!union) return undefined;
  const merged = new MergedDictionary(type, union);
  // One merge is of the whole column, and one of only the segments that an entry list holds.
  latestMerges.set(parts[0], [merged, ...latest.filter((merge) => merge !== close).slice(0, 1)]);
  return merged;
}

/** Only the dictionaries that were written since the union was stored are read. */
function fromStoredUnion(parts: readonly Entries[], segments: readonly Segment[]): DictionaryUnion | undefined {
  const stored = parts.length > 1 && !looksTooLarge(segments) ? storedUnion(parts) : undefined;
  return stored && stored.positions.size < parts.length ? extendedUnion(stored, parts, MAX_MERGED_ENTRIES) : stored;
}

/** Whether the segments' statistics leave a chance that several dictionaries of text can be merged. */
export const mayMerge = (segments: readonly Segment[]): boolean => hasCodes(segments) && !looksTooLarge(segments);

function hasCodes(segments: readonly Segment[]): boolean {
  const odd = segments.filter(({ encoded }) => encoded.kind !== 'dict');
  return odd.length < segments.length && (odd.length === 0 || areWorthCodes(odd, segments));
}

const distinctIn = (segments: readonly Segment[]): number => estimateDistinct(segments.map(({ sketch }) => sketch));

function areWorthCodes(odd: readonly Segment[], all: readonly Segment[]): boolean {
  const [oddRows, rows] = [rowsIn(odd), rowsIn(all)];
  return oddRows <= Math.min(MAX_ODD_ROWS, rows / 2) && distinctIn(all) * MIN_REPEATS <= rows && !looksTooLarge(all);
}

function looksTooLarge(segments: readonly Segment[]): boolean {
  const sizes = new Map<object, number>();
  for (const { encoded, textBytes = 0 } of segments) {
    if (encoded.kind === 'dict') sizes.set(encoded.dictionary, encoded.dictionary.block.size);
    else sizes.set(encoded, textBytes);
  }
  const bytes = [...sizes.values()].reduce((sum, size) => sum + size, 0);
  return bytes > MAX_MERGED_BYTES || distinctIn(segments) > SKETCH_MARGIN * MAX_MERGED_ENTRIES;
}
