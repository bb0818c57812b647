import type { Wait } from '../../../../ir/resumable.ts';
import { compareData, type Datum } from '../../../../ir/scalar.ts';
import { mayPass, type PushedFilter, type ZoneMap } from '../../../../ir/sources/zone-map.ts';
import { familyOf } from '../../../../ir/types.ts';
import { type ByteSource, type Extent, readExtents } from '../../files/byte-source.ts';
import { blocksMayHold } from '../library/bloom.ts';
import type { Chunk } from '../metadata/chunk.ts';
import type { Leaf } from '../metadata/schema.ts';
import { ThriftReader } from '../metadata/thrift.ts';
import type { GroupColumns } from './group-columns.ts';
import { storedFormsOf } from './stored-forms.ts';

const BLOCK_BYTES = 32;

/** More than a filter's header takes. */
const HEADER_BYTES = 64;

/** Larger filters are passed over. */
const MAX_BYTES = 2 ** 24;

/** The length of the blocks, and where they start, if the filter is of the one kind that Parquet defines. */
function readHeader(bytes: Uint8Array): Extent | undefined {
  const reader = new ThriftReader(bytes);
  let [length, knownChoices] = [0, 0];
  try {
    reader.struct((id) => {
      if (id === 1) length = reader.integer();
      else if (id <= 4) reader.struct((choice) => choice === 1 && knownChoices++);
    });
  } catch {
    return undefined;
  }
  const isSound = knownChoices === 3 && length > 0 && length <= MAX_BYTES && length % BLOCK_BYTES === 0;
  return isSound ? { start: reader.offset, length } : undefined;
}

function* readBlocks(source: ByteSource, { start, length }: Extent): Generator<Wait, Uint32Array | undefined> {
  const [head] = yield* readExtents(source, { start, length: length || HEADER_BYTES });
  const blocks = readHeader(head);
  if (!blocks || (length > 0 && blocks.start + blocks.length !== length)) return undefined;
  const [bytes] =
    length > 0 ? [head.subarray(blocks.start)] : yield* readExtents(source, { ...blocks, start: start + blocks.start });
  // An empty filter over some values has been wiped.
  const isSound = bytes.length === blocks.length && bytes.some((byte) => byte !== 0);
  return isSound ? new Uint32Array(new Uint8Array(bytes).buffer) : undefined;
}

const usableFilterOf = ({ bloomFilter }: Chunk): Extent | undefined =>
  bloomFilter && bloomFilter.length <= MAX_BYTES + HEADER_BYTES ? bloomFilter : undefined;

/** A bound is most likely among the values, so no filter is read for it. */
const isBound = ({ min, max }: ZoneMap, value: Datum): boolean =>
  [min, max].some((bound) => bound !== undefined && compareData(bound, value) === 0);

const hasNoGaps = ({ min, max }: ZoneMap, { distinctCount = 0 }: Chunk, { decoding }: Leaf): boolean =>
  familyOf(decoding.type) === 'exact' &&
  min !== undefined &&
  max !== undefined &&
  distinctCount > BigInt(max) - BigInt(min);

/**
 * Whether the Bloom filters of a row group let some row pass, or undefined if they have no say. A filter that has not
 * been read is taken to hold nothing, and is read only if the group is then ruled out.
 */
export function passesBloomFilters(
  columns: GroupColumns,
  source: ByteSource,
  filters: readonly PushedFilter[],
): Generator<Wait, boolean> | undefined {
  const read = new Map<number, Uint32Array | undefined>();
  const wanted = new Map<number, Extent>();
  const zoneMaps = columns.zoneMaps((position, { zone, chunk, leaf }) => {
    const extent = usableFilterOf(chunk);
    const formsOf = extent && storedFormsOf(leaf);
    if (!formsOf || hasNoGaps(zone, chunk, leaf)) return zone;
    const mayContain = (value: Datum): boolean => {
      const forms = isBound(zone, value) ? undefined : formsOf(value);
      if (!forms) return true;
      if (!read.has(position)) wanted.set(position, extent);
      const blocks = read.get(position);
      return blocks ? forms.some((form) => blocksMayHold(blocks, form)) : read.has(position);
    };
    return { ...zone, mayContain };
  });
  function* decide(): Generator<Wait, boolean> {
    for (const [position, extent] of wanted) {
      read.set(position, yield* readBlocks(source, extent));
      if (mayPass(filters, zoneMaps)) return true;
    }
    return false;
  }
  return mayPass(filters, zoneMaps) || wanted.size === 0 ? undefined : decide();
}
