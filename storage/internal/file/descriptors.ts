import { FORMAT_NAMES } from '../../../ir/formats/schemes.ts';
import type { Extent } from '../../memory/backing.ts';
import { Block } from '../../memory/block.ts';
import { type DictionaryLayout, StoredDictionary } from '../encodings/dictionary-entries.ts';
import type { Segment } from '../segment.ts';
import { decodeDocument, encodeDocument } from './documents.ts';
import { tooNew } from './faults.ts';
import type { RandomAccessFile } from './random-access.ts';

// A descriptor is a document that holds the segments of one row group just as they are in memory, so a new encoding
// needs no code here. Blocks and dictionaries are shared by those who name the same extent.

interface DictionaryEntry extends DictionaryLayout {
  readonly block: Block;
}

/** A descriptor, given the place of each block. */
export function encodeDescriptor(segments: readonly Segment[], extentOf: (block: Block) => Extent): Uint8Array {
  return encodeDocument(segments, (instance) => {
    if (instance instanceof Block) return ['$block', extentOf(instance)];
    if (instance instanceof StoredDictionary) return ['$dictionary', { block: instance.block, ...instance.layout }];
    return undefined;
  });
}

const KNOWN_KINDS = new Set<unknown>(FORMAT_NAMES);

/** Turns descriptors into segments. */
export class DescriptorReader {
  private readonly file: RandomAccessFile;
  private readonly blockAt: (extent: Extent) => Block;
  private readonly dictionaries = new Map<Block, StoredDictionary>();

  /** `blockAt` must give the same block for the same extent. */
  constructor(file: RandomAccessFile, blockAt: (extent: Extent) => Block) {
    this.file = file;
    this.blockAt = blockAt;
  }

  read(descriptor: Uint8Array): Segment[] {
    const segments = decodeDocument<Segment[]>(descriptor, (tag, value) => {
      if (tag === '$block') return this.blockAt(value as Extent);
      if (tag === '$dictionary') return this.dictionaryOf(value as DictionaryEntry);
      throw tooNew(this.file, `the tag ${JSON.stringify(tag)}`);
    });
    for (const { encoded } of segments) this.checkKinds(encoded);
    return segments;
  }

  private dictionaryOf({ block, ...layout }: DictionaryEntry): StoredDictionary {
    const dictionary = this.dictionaries.get(block) ?? new StoredDictionary(block, layout);
    this.dictionaries.set(block, dictionary);
    return dictionary;
  }

  private checkKinds(part: object): void {
    for (const key in part) {
      const value = Reflect.get(part, key);
      if (key === 'kind' && !KNOWN_KINDS.has(value)) throw tooNew(this.file, `the encoding ${JSON.stringify(value)}`);
      if (value?.constructor === Object || Array.isArray(value)) this.checkKinds(value);
    }
  }
}
