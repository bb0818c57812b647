import { compareData, type Datum } from '../../../../ir/scalar.ts';
import type { Bounds, ZoneMap } from '../../../../ir/sources/zone-map.ts';
import { viewOf } from '../../../bytes.ts';
import { strictText } from '../../../utf8.ts';
import type { Chunk } from './chunk.ts';
import type { Leaf } from './schema.ts';
import { TEXT_DECODING } from './types.ts';

/** A stored bound as a value of the column's SQL type, if that type is in the same order. */
function boundOf(bytes: Uint8Array | undefined, { type, typeLength, decoding }: Leaf): Datum | undefined {
  if (!bytes) return undefined;
  // A bound of text may be cut short in the middle of a character.
  if (decoding === TEXT_DECODING) return strictText(bytes);
  const { kind } = decoding.type;
  if (kind === 'varchar') return undefined;
  const [view, { length }] = [viewOf(bytes), bytes];
  const unlessNaN = (value: number) => (Number.isNaN(value) ? undefined : value);
  switch (type) {
    case 'BOOLEAN':
      return length === 1 && bytes[0] <= 1 ? bytes[0] : undefined;
    case 'INT32':
      return length === 4 ? decoding.decode(view.getInt32(0, true)) : undefined;
    case 'INT64':
      return length === 8 ? decoding.decode(view.getBigInt64(0, true)) : undefined;
    case 'FLOAT':
      return length === 4 ? unlessNaN(view.getFloat32(0, true)) : undefined;
    case 'DOUBLE':
      return length === 8 ? unlessNaN(view.getFloat64(0, true)) : undefined;
    case 'FIXED_LEN_BYTE_ARRAY':
      return length === typeLength && kind === 'decimal' ? decoding.decode(bytes) : undefined;
    case 'INT96':
    case 'BYTE_ARRAY':
      return undefined;
  }
}

/** Stored bounds as SQL values. Those that cannot be trusted count as absent. */
export function boundsOf(low: Uint8Array | undefined, high: Uint8Array | undefined, leaf: Leaf): Bounds {
  const [min, max] = [boundOf(low, leaf), boundOf(high, leaf)];
  // A writer that let NaN into one bound compared with it, which spoils the other too.
  const isSpoilt = (leaf.type === 'FLOAT' || leaf.type === 'DOUBLE') && (min === undefined || max === undefined);
  return isSpoilt || (min !== undefined && max !== undefined && compareData(min, max) > 0) ? {} : { min, max };
}

/** A chunk's statistics as a zone map. `isOrdered` tells whether its writer ordered the values as their type does. */
export function zoneMapOf({ bounds, nullCount, valueCount }: Chunk, leaf: Leaf, isOrdered: boolean): ZoneMap {
  const isSigned = !leaf.isUnsigned && !leaf.type.endsWith('ARRAY');
  const { min = isSigned ? bounds.signedMin : undefined, max = isSigned ? bounds.signedMax : undefined } = bounds;
  return {
    ...(isOrdered ? boundsOf(min, max, leaf) : {}),
    mayHaveNulls: leaf.isOptional && nullCount !== 0,
    mayHaveValues: nullCount !== valueCount,
  };
}
