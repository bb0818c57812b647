import type { Dictionary, Encoded } from '../../../ir/formats/encoded.ts';
import { spanning } from '../../../ir/range.ts';
import type { Datum } from '../../../ir/scalar.ts';
import type { ScannedSegment } from '../../../ir/sources/row-group.ts';
import type { EntryList } from '../../../ir/sources/table-source.ts';
import type { SqlType } from '../../../ir/types.ts';
import type { Memory } from '../../memory/memory.ts';
import { once } from '../../once.ts';
import { StoredDictionary } from '../encodings/dictionary-entries.ts';
import type { Segment } from '../segment.ts';
import { mergeDictionaries } from './merged-dictionary.ts';

/** A function is tabulated for all entries before the query starts. This many take about a tenth of a second. */
const MAX_LISTED_ENTRIES = 2 ** 19;

/** A dictionary that serves fewer rows for each entry would spare a function little work, and is left out. */
const MIN_ROWS_PER_ENTRY = 4;

/** An entry list, and each segment as positions in it. */
export interface ListedColumn extends EntryList {
  /** The entries are those of a merged dictionary. */
  readonly isMerged: boolean;
  isListed(segment: Segment): boolean;
  segments(overflow: number): ScannedSegment[];
}

/** Lists the entries of the dictionaries that pay: merged if their union is small, and else end to end. */
export function listEntries(memory: Memory, type: SqlType, segments: readonly Segment[]): ListedColumn | undefined {
  const sizes = worthwhileDictionaries(segments);
  const isListed = ({ encoded }: Segment) => encoded.kind === 'dict' && sizes.has(encoded.dictionary);
  const listed = segments.filter(isListed);
  if (2 * listed.length < segments.length || listed.length === 0) return undefined;
  const overflows = listed.length < segments.length;
  // If none is left out, the same merge was tried for the whole column.
  const merged = overflows ? mergeDictionaries(memory, type, listed) : undefined;
  const list = merged
    ? { count: merged.table.values.length, values: () => merged.table.values as Datum[], segments: merged.segments }
    : endToEnd(sizes, listed);
  const withOverflow = (overflow: number) => {
    const codes = list.segments();
    let next = 0;
    return segments.map((segment) => (isListed(segment) ? codes[next++] : filledWith(overflow, segment)));
  };
  return { ...list, overflows, isMerged: merged !== undefined, isListed, segments: withOverflow };
}

/** The segments that an entry list would merge, if it would. */
export function listedSegments(segments: readonly Segment[]): Segment[] {
  const sizes = worthwhileDictionaries(segments);
  const listed = segments.filter(({ encoded }) => encoded.kind === 'dict' && sizes.has(encoded.dictionary));
  return 2 * listed.length >= segments.length && listed.length < segments.length ? listed : [];
}

/** The number of entries in each dictionary that is worth listing. */
function worthwhileDictionaries(segments: readonly Segment[]): Map<Dictionary, number> {
  const served = new Map<StoredDictionary, number>();
  for (const { encoded, rows } of segments) {
    if (encoded.kind === 'dict' && encoded.dictionary instanceof StoredDictionary)
      served.set(encoded.dictionary, (served.get(encoded.dictionary) ?? 0) + rows);
  }
  const sizes = new Map<Dictionary, number>();
  let total = 0;
  for (const [dictionary, rows] of served) {
    const { count } = dictionary;
    if (count * MIN_ROWS_PER_ENTRY > rows || total + count > MAX_LISTED_ENTRIES) continue;
    sizes.set(dictionary, count);
    total += count;
  }
  return sizes;
}

/** A segment's positions are its own codes, in a frame of reference that starts where its dictionary does. */
function endToEnd(sizes: ReadonlyMap<Dictionary, number>, listed: readonly Segment[]) {
  const spans = new Map<Dictionary, readonly [first: number, last: number]>();
  let count = 0;
  for (const [dictionary, size] of sizes) {
    spans.set(dictionary, [count, count + size - 1]);
    count += size;
  }
  const positionsOf = (segment: Segment): ScannedSegment[] => {
    const { encoded } = segment;
    const span = encoded.kind === 'dict' && spans.get(encoded.dictionary);
    return span ? [holding(segment, { kind: 'for', parameter: span[0], codes: encoded.codes }, ...span)] : [];
  };
  return {
    count,
    values: () => ([] as Datum[]).concat(...[...sizes.keys()].map((dictionary) => Array.from(dictionary.values()))),
    segments: once(() => listed.flatMap(positionsOf)),
  };
}

const filledWith = (position: number, segment: Segment): ScannedSegment =>
  holding(segment, { kind: 'constant', parameter: position }, position, position);

/** Other values in the same block, and with the same NULLs. */
function holding({ block, rows, nullCount, validity }: Segment, encoded: Encoded, min: number, max: number) {
  const range = nullCount < rows ? spanning(BigInt(min), BigInt(max)) : undefined;
  return { block, encoded, rows, nullCount, validity, range };
}
