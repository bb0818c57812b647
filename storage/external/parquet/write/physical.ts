import { descriptionOf, familyOf, type SqlType } from '../../../../ir/types.ts';
import type { Workbench } from '../../../kernels/writing.ts';
import { WRITING } from '../../../kernels/writing-layout.ts';
import { bytesColumn } from '../../writing/from-vectors.ts';
import { datumsOf, stageSpans, type Values } from '../../writing/staging.ts';

/** A least and a greatest value. A decimal is its digits. */
export type Bounds = readonly [Bound, Bound];
type Bound = number | bigint | Uint8Array;

const SIGN_BIT = 0x80;

/** The footer cuts a bound far shorter, but has to see that it was longer. */
const MAX_BOUND_BYTES = 256;

/** A bound that is cut must be rounded up, which can fail for one that starts with this byte or a greater. */
const LAST_PLANE = 0xf4;

const physicalType = (type: SqlType) => descriptionOf(type).parquet.element.type;

/** Whether a type's values are held as spans of bytes, and not as words. */
export const isBytes = (type: SqlType): boolean => physicalType(type).endsWith('BYTE_ARRAY');

/** Values as Parquet holds them, but for numbers of 32 bits, which stay as wide as they are. */
export function physicalValues(bench: Workbench, type: SqlType, values: Values): Values {
  const { codec } = descriptionOf(type).parquet;
  const { address, count, width } = values;
  if (codec && type.kind !== 'uuid')
    return stageSpans(bench, bytesColumn(datumsOf(bench, type, values).map((value) => codec.encode(value))));
  if (width === 16)
    bench.fill(16 * count, (out) => bench.kernels.reverse_bytes(address, count, out, codec ? SIGN_BIT : 0, address));
  return { address, count, width: 8 };
}

/** Writes physical values in the PLAIN encoding, and returns their end. Booleans are used up by that. */
export function writePlain(bench: Workbench, type: SqlType, { address, count }: Values, out: number): number {
  const { kernels } = bench;
  switch (physicalType(type)) {
    case 'BOOLEAN':
      kernels.narrow_integers(address, count, address);
      return kernels.pack_bits(address, count, 1, out);
    case 'INT32':
      return kernels.narrow_integers(address, count, out);
    case 'FLOAT':
      return kernels.narrow_doubles(address, count, out);
    case 'INT64':
    case 'DOUBLE':
      bench.bytes.copyWithin(out, address, address + 8 * count);
      return out + 8 * count;
    case 'BYTE_ARRAY':
    case 'FIXED_LEN_BYTE_ARRAY':
      return kernels.write_plain(address, count, out, Number(physicalType(type) === 'BYTE_ARRAY'));
  }
}

/** No fewer than the bytes of {@link writePlain}. */
export const plainBytes = (bench: Workbench, type: SqlType, { address, count }: Values): number =>
  isBytes(type) ? 4 * count + bench.kernels.sum_lengths(address, count) : 8 * count;

/**
 * The bounds of some physical values in the order of their type. Readers disagree on whether bounds cover NaN, and
 * Parquet's intervals have no order, so those get none. A zero is widened to cover both signs.
 */
export function boundsOf(bench: Workbench, type: SqlType, { address, count }: Values): Bounds | undefined {
  const { kernels, bytes } = bench;
  if (count === 0 || type.kind === 'interval') return undefined;
  if (familyOf(type) === 'float') {
    kernels.bound_doubles(address, count, 0);
    const [least, most] = bench.doubles.subarray(WRITING.bounds / 8);
    return Number.isNaN(least) ? undefined : [least || -0, most || 0];
  }
  const isDecimal = type.kind === 'decimal';
  kernels[isBytes(type) ? 'bound_spans' : 'bound_integers'](address, count, isDecimal ? SIGN_BIT : 0);
  const greatest = isBytes(type) ? bench.spanAt(WRITING.bounds, 1) : [];
  if (greatest.length > MAX_BOUND_BYTES && greatest[0] >= LAST_PLANE) return undefined;
  const boundAt = (at: number): Bound => {
    const view = new DataView(bytes.buffer);
    if (!isBytes(type)) {
      const integer = view.getBigInt64(WRITING.bounds + 8 * at, true);
      return physicalType(type) === 'INT64' ? integer : Number(integer);
    }
    const span = bench.spanAt(WRITING.bounds, at);
    if (!isDecimal) return span.slice(0, MAX_BOUND_BYTES);
    return (view.getBigInt64(span.byteOffset) << 64n) + view.getBigUint64(span.byteOffset + 8);
  };
  return [boundAt(0), boundAt(1)];
}
