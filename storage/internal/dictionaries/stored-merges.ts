import type { Resumable } from '../../../ir/resumable.ts';
import { bytesIn } from '../../bytes.ts';
import { withArena } from '../../memory/arena.ts';
import type { BlockScope } from '../../memory/block.ts';
import { plainArray } from '../encodings/arrangements/plain.ts';
import { StoredDictionary } from '../encodings/dictionary-entries.ts';
import type { RowGroup, Segment } from '../segment.ts';
import { storedCodes } from './coded-segment.ts';
import { mergingTexts } from './dictionary-union.ts';
import { listedSegments } from './entry-list.ts';
import { MAX_MERGED_ENTRIES, mayMerge } from './merged-dictionary.ts';
import { packPositions } from './packed-positions.ts';

/** Fewer entries are merged in about a millisecond. A dictionary takes as long to fetch as this many of them. */
const [MIN_ENTRIES, ENTRIES_PER_DICTIONARY] = [8192, 256];

/** A table's merges are made again each time that its full groups have grown by this factor. */
const GROWTH = 1.25;

const sizeClassOf = (groups: readonly RowGroup[]): number =>
  Math.floor(Math.log(groups.filter(({ full }) => full).length) / Math.log(GROWTH));

/**
 * The groups after a write, with the union of each text column's dictionaries stored beside them, so that no query has
 * to merge those. Dictionaries that later writes add extend that union at its first use.
 */
export function* withStoredMerges(
  before: readonly RowGroup[],
  groups: readonly RowGroup[],
  blocks: BlockScope,
): Resumable<readonly RowGroup[]> {
  if (groups.length < 2 || !(sizeClassOf(groups) > sizeClassOf(before))) return groups;
  const replacements = new Map<Segment, Segment>();
  for (const column of groups[0].segments.keys()) {
    const all = groups.map(({ segments }) => segments[column]);
    if (all[0].textBytes === undefined) continue;
    const merged = [all, listedSegments(all)].find((some) => some.length > 0 && mayMerge(some));
    for (const [segment, replacement] of merged ? yield* merging(merged, blocks) : [])
      replacements.set(segment, replacement);
  }
  return groups.map((group) =>
    group.segments.some((segment) => replacements.has(segment))
      ? { ...group, segments: group.segments.map((segment) => replacements.get(segment) ?? segment) }
      : group,
  );
}

/** Gives the segments that have dictionaries again, with dictionaries that know their places in the union. */
function* merging(segments: readonly Segment[], blocks: BlockScope): Resumable<[Segment, Segment][]> {
  const owned = segments.map((segment) => storedCodes(segment)?.entries);
  const parts = [...new Set(owned)].filter((part) => part instanceof StoredDictionary);
  const work = parts.reduce((sum, part) => sum + part.count + ENTRIES_PER_DICTIONARY, 0);
  if (parts.length < 2 || work < MIN_ENTRIES || parts.some(({ layout }) => layout.sequence !== 'texts')) return [];
  if (parts.every(({ merge }) => merge && merge.union === parts[0].merge?.union)) return [];
  const merged = yield* mergingTexts(parts, MAX_MERGED_ENTRIES);
  if (!merged) return [];

  const { texts } = merged;
  const block = withArena(() => blocks.store(bytesIn(plainArray(texts, 'text'))));
  const union = new StoredDictionary(block, { ...parts[0].layout, count: texts.count });
  const { bytes, offsets } = packPositions([...merged.positions.values()]);
  const positions = blocks.store(bytes);
  const placed = parts.map(
    (part, at) => new StoredDictionary(part.block, part.layout, { union, positions, offset: offsets[at] }),
  );
  const dictionaries = new Map<unknown, StoredDictionary>(parts.map((part, at) => [part, placed[at]]));
  return segments.flatMap((segment, at): [Segment, Segment][] => {
    const [{ encoded }, dictionary] = [segment, dictionaries.get(owned[at])];
    return dictionary && encoded.kind === 'dict'
      ? [[segment, { ...segment, encoded: { ...encoded, dictionary } }]]
      : [];
  });
}
