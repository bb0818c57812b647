import { expected } from '../../../ir/errors.ts';
import type { Dictionary, DictionaryCoded, Encoded, SymbolCoded } from '../../../ir/formats/encoded.ts';
import { aligned } from '../../kernels/scratch.ts';
import type { Block, BlockScope } from '../../memory/block.ts';
import { type DictionaryLayout, StoredDictionary } from '../encodings/dictionary-entries.ts';
import type { RowGroup, Segment } from '../segment.ts';
import type { Loans } from '../transient/transient-group.ts';

type WithDictionary = DictionaryCoded | SymbolCoded;

interface PortableDictionary {
  readonly bytes: Uint8Array;
  readonly layout: DictionaryLayout;
}

/** A segment without a dictionary of its own shares that of the model, or one that is on loan. */
type PortableEncoded = Exclude<Encoded, WithDictionary> | Portable<DictionaryCoded> | Portable<SymbolCoded>;
type Portable<E> = Omit<E, 'dictionary'> & { readonly dictionary: PortableDictionary | 'model' | 'loan' };

interface PortableSegment extends Omit<Segment, 'block' | 'encoded'> {
  readonly bytes: Uint8Array;
  readonly encoded: PortableEncoded;
}

/** A row group that lies in no memory, and can be sent to another thread. */
export interface PortableGroup {
  readonly rows: number;
  readonly full: boolean;
  readonly segments: readonly PortableSegment[];
}

function dictionaryOf(group: RowGroup | undefined, column: number): Dictionary | undefined {
  const encoded = group?.segments[column].encoded;
  return encoded && 'dictionary' in encoded ? encoded.dictionary : undefined;
}

/** Copies blocks into a parcel, one after another, for as long as they fit. A message would copy any others twice. */
function packer(parcel: SharedArrayBuffer): (block: Block) => Uint8Array {
  let size = 0;
  return (block) => {
    if (size + block.size > parcel.byteLength) return block.copy();
    const bytes = block.copy(new Uint8Array(parcel, size, block.size));
    size += aligned(block.size);
    return bytes;
  };
}

function portable(
  group: RowGroup,
  model: RowGroup | undefined,
  hasRows: boolean,
  pack: (block: Block) => Uint8Array,
): PortableGroup {
  const segments = group.segments.map(({ block, encoded, ...statistics }, i): PortableSegment => {
    const bytes = hasRows ? pack(block) : new Uint8Array(0);
    if (!('dictionary' in encoded)) return { ...statistics, bytes, encoded };
    const own = encoded.dictionary;
    const dictionary = !(own instanceof StoredDictionary)
      ? 'loan'
      : own === dictionaryOf(model, i)
        ? 'model'
        : { bytes: pack(own.block), layout: own.layout };
    return { ...statistics, bytes, encoded: { ...encoded, dictionary } };
  });
  return { rows: group.rows, full: group.full, segments };
}

/** Copies of groups that were made after a model, without the dictionaries that they share. */
export function portableGroups(
  groups: readonly RowGroup[],
  model: RowGroup | undefined,
  parcel: SharedArrayBuffer,
): PortableGroup[] {
  const pack = packer(parcel);
  return groups.map((group) => portable(group, model, true, pack));
}

/** All that an encoder needs of its model: the formats, statistics and dictionaries, but no row. */
export const portableModel = (model: RowGroup, parcel: SharedArrayBuffer) =>
  portable(model, undefined, false, packer(parcel));

/** Brings a group into memory. */
export function storeGroup(
  group: PortableGroup,
  model: RowGroup | undefined,
  blocks: BlockScope,
  loans?: Pick<Loans, 'dictionary'>,
): RowGroup {
  const segments = group.segments.map(({ bytes, encoded, ...statistics }, i): Segment => {
    const block = blocks.store(bytes);
    if (!('dictionary' in encoded)) return { ...statistics, block, encoded };
    const sent = encoded.dictionary;
    const dictionary =
      typeof sent === 'string'
        ? expected(sent === 'model' ? dictionaryOf(model, i) : loans?.dictionary(i), 'dictionary')
        : new StoredDictionary(blocks.store(sent.bytes), sent.layout);
    return { ...statistics, block, encoded: { ...encoded, dictionary } };
  });
  return { rows: group.rows, segments, live: undefined, liveCount: group.rows, full: group.full };
}
