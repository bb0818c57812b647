import { expected } from '../../../ir/errors.ts';
import type { Dictionary, DictionaryCoded, Encoded, SymbolCoded } from '../../../ir/formats/encoded.ts';
import { isNestedCoded, type ListCoded, type NestedCoded, type StructCoded } from '../../../ir/formats/nested.ts';
import { aligned } from '../../bytes.ts';
import type { Block, BlockScope } from '../../memory/block.ts';
import { type DictionaryLayout, StoredDictionary } from '../encodings/dictionary-entries.ts';
import { childrenOf, modelPieceOf, type RowGroup, type Segment } from '../segment.ts';
import type { Loans } from '../transient/transient-group.ts';

type WithDictionary = DictionaryCoded | SymbolCoded;

interface PortableDictionary {
  readonly bytes: Uint8Array;
  readonly layout: DictionaryLayout;
}

type PortableEncoded =
  | Exclude<Encoded, WithDictionary | NestedCoded>
  | Portable<DictionaryCoded>
  | Portable<SymbolCoded>
  | Parent<ListCoded>
  | Parent<StructCoded>;

/** A segment without a dictionary of its own shares one of the model's, given by its number, or one that is on loan. */
type Portable<E> = Omit<E, 'dictionary'> & { readonly dictionary: PortableDictionary | number | 'loan' };
type Parent<E> = Omit<E, 'children'> & { readonly children: readonly PortableSegment[] };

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

/** The children that an encoder looks at in its model. */
function modelChildren(segment: Segment): readonly Segment[] {
  const [children, piece] = [childrenOf(segment), modelPieceOf(segment)];
  return segment.encoded.kind === 'list' && piece ? [children[0], piece] : children;
}

function dictionariesOf(model: Segment | undefined): Dictionary[] {
  if (!model) return [];
  return 'dictionary' in model.encoded ? [model.encoded.dictionary] : modelChildren(model).flatMap(dictionariesOf);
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
  // The pieces of a list may share a dictionary. A message keeps an object that it holds twice as one.
  const packed = new Map<Dictionary, PortableDictionary>();
  const send = (segment: Segment, shared: readonly Dictionary[]): PortableSegment => {
    const { block, encoded, ...statistics } = segment;
    const bytes = hasRows ? pack(block) : new Uint8Array(0);
    if (isNestedCoded(encoded)) {
      const children = (hasRows ? childrenOf(segment) : modelChildren(segment)).map((child) => send(child, shared));
      return { ...statistics, bytes, encoded: { ...(encoded as ListCoded | StructCoded), children } };
    }
    if (!('dictionary' in encoded)) return { ...statistics, bytes, encoded };
    const own = encoded.dictionary;
    if (own instanceof StoredDictionary && !shared.includes(own) && !packed.has(own))
      packed.set(own, { bytes: pack(own.block), layout: own.layout });
    const dictionary = !(own instanceof StoredDictionary) ? 'loan' : (packed.get(own) ?? shared.indexOf(own));
    return { ...statistics, bytes, encoded: { ...encoded, dictionary } };
  };
  const segments = group.segments.map((segment, i) => send(segment, dictionariesOf(model?.segments[i])));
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
  const stored = new Map<PortableDictionary, Dictionary>();
  const dictionaryFor = (sent: Portable<unknown>['dictionary'], column: number): Dictionary | undefined => {
    if (sent === 'loan') return loans?.dictionary(column);
    if (typeof sent === 'number') return dictionariesOf(model?.segments[column])[sent];
    if (!stored.has(sent)) stored.set(sent, new StoredDictionary(blocks.store(sent.bytes), sent.layout));
    return stored.get(sent);
  };
  const store = ({ bytes, encoded, ...statistics }: PortableSegment, column: number): Segment => {
    const block = blocks.store(bytes);
    if ('children' in encoded)
      return {
        ...statistics,
        block,
        encoded: { ...encoded, children: encoded.children.map((child) => store(child, column)) },
      };
    if (!('dictionary' in encoded)) return { ...statistics, block, encoded };
    const dictionary = expected(dictionaryFor(encoded.dictionary, column), 'dictionary');
    return { ...statistics, block, encoded: { ...encoded, dictionary } };
  };
  const segments = group.segments.map(store);
  return { rows: group.rows, segments, live: undefined, liveCount: group.rows, full: group.full };
}
