import type { FormatElement } from '../../../ir/format.ts';
import type { Dictionary } from '../../../ir/formats/encoded.ts';
import { compareData, type Datum, lowerBound } from '../../../ir/scalar.ts';
import type { Block } from '../../memory/block.ts';
import { decodeTexts } from '../../utf8.ts';
import { plainArray, readPlain } from './arrangements/plain.ts';
import type { EncodingTarget } from './encoding.ts';
import { rowRange } from './selection.ts';
import type { Sequence } from './sequence.ts';

type Entries = Float64Array | bigint[] | string[];

/** The order of a dictionary: SQL's, except that -0 comes before 0. */
function compareEntries(a: Datum, b: Datum): number {
  return compareData(a, b) || Number(Object.is(b, -0)) - Number(Object.is(a, -0));
}

/** The position of each entry in a larger dictionary, if that holds them all. */
export function positionsIn(larger: ArrayLike<Datum>, entries: ArrayLike<Datum>): Int32Array | undefined {
  const positions = new Int32Array(entries.length);
  for (let i = 0, at = 0; i < entries.length; i++, at++) {
    while (at < larger.length && compareEntries(larger[at], entries[i]) < 0) at++;
    if (at === larger.length || compareEntries(larger[at], entries[i]) > 0) return undefined;
    positions[i] = at;
  }
  return positions;
}

/** A sequence as JavaScript values. */
export function entriesOf(sequence: Sequence): Entries {
  if (sequence.kind !== 'texts') return sequence.values();
  const texts: string[] = [];
  decodeTexts(sequence.bytes, sequence.bounds, texts);
  return texts;
}

/** Up to this size, decoded entries stay in memory with their block. More would outweigh the compressed data. */
const MAX_KEPT_ENTRIES = 4096;

/** One entry alone takes as long to decode as some tens in bulk, and a scan comes back for each of its batches. */
const ENTRIES_PER_SINGLE = 128;

/** What is needed to read a dictionary's block. */
export interface DictionaryLayout {
  readonly element: FormatElement;
  readonly sequence: Sequence['kind'];
  readonly count: number;
}

/** Where a dictionary's entries lie in the union of its column's dictionaries: see `dictionaries/stored-merges.ts`. */
export interface StoredMerge {
  readonly union: StoredDictionary;
  /** Holds the positions for all of those dictionaries, and this one's from `offset` on. */
  readonly positions: Block;
  readonly offset: number;
}

/** A dictionary that is decoded from its block when it is first needed. */
export class StoredDictionary implements Dictionary {
  readonly block: Block;
  readonly layout: DictionaryLayout;
  readonly merge: StoredMerge | undefined;
  private decoded: WeakRef<Entries> | undefined;

  constructor(block: Block, layout: DictionaryLayout, merge?: StoredMerge) {
    this.block = block;
    this.layout = layout;
    this.merge = merge;
  }

  get blocks(): Block[] {
    const { block, merge } = this;
    return merge ? [block, merge.union.block, merge.positions] : [block];
  }

  values(): Entries {
    const known = this.decoded?.deref();
    if (known) return known;
    const entries = this.block.read((view) => this.decode(view));
    this.decoded = new WeakRef(entries);
    if (this.layout.count <= MAX_KEPT_ENTRIES && this.block.inMemory) this.block.decoded = entries;
    return entries;
  }

  /** Whether it is quicker to decode this many entries one by one, as for a sample, than to decode all. */
  prefersSingles(count: number): boolean {
    return count * ENTRIES_PER_SINGLE <= this.layout.count && !this.decoded?.deref();
  }

  entryAt(code: number): Datum {
    return this.block.read((view) => this.decode(view, code, 1)[0]);
  }

  get count(): number {
    return this.layout.count;
  }

  codeOf(value: Datum): number {
    const code = this.countBelow(value);
    return code < this.count && compareData(this.entryAt(code), value) === 0 ? code : -1;
  }

  countBelow(value: Datum): number {
    const known = this.decoded?.deref();
    if (known) return lowerBound(known, value);
    return this.block.read((view) => {
      let [low, end] = [0, this.count];
      while (low < end) {
        const middle = (low + end) >>> 1;
        if (compareData(this.decode(view, middle, 1)[0], value) < 0) low = middle + 1;
        else end = middle;
      }
      return low;
    });
  }

  private decode(view: DataView, first = 0, count = this.layout.count): Entries {
    const { element, sequence } = this.layout;
    return readPlain({ kind: 'plain', element, offset: 0 }, rowRange(first, count), sequence, view);
  }
}

/** Stores distinct, sorted values. Integers come back as numbers if all are safe, and otherwise as bigints. */
export function storeDictionary(sorted: Sequence, element: FormatElement, target: EncodingTarget): Dictionary {
  const block = target.share(plainArray(sorted, element));
  return new StoredDictionary(block, { element, sequence: sorted.kind, count: sorted.count });
}
