import { familyOf } from '../../../../ir/types.ts';
import { viewOf } from '../../../bytes.ts';
import type { Utf8 } from '../../../internal/encodings/sequence.ts';
import { limbsIn, readSafeIntegers } from '../../../internal/encodings/sequences/limbs.ts';
import type { IndexedVector } from '../../../internal/segments/indexed-vector.ts';
import { checkedText, checkedVector, type Decoding, safeBoundsOf } from '../../interchange/decoding.ts';
import { decodedValues } from '../library/encodings.ts';
import { type Physical, TEXT_DECODING } from '../metadata/types.ts';
import { decodeHybrid } from './hybrid.ts';
import { type ColumnChunk, type EncodedValues, prefixed } from './pages.ts';

/** The values that some bytes hold, in their SQL type. Plain text and numbers need no call for each. */
export function sqlValues(
  encoded: EncodedValues,
  chunk: ColumnChunk,
  decoding: Decoding<Physical>,
): IndexedVector['entries'] {
  if (decoding === TEXT_DECODING && encoded.encoding === 'PLAIN' && chunk.meta.type === 'BYTE_ARRAY')
    return plainTexts(encoded);
  const { type, decode } = decoding;
  const raw = physicalValues(encoded, chunk);
  if (raw instanceof BigInt64Array && type.kind === 'bigint' && decoding.factor === 1) return raw;
  return scaled(raw, decoding) ?? checkedVector(type, raw.length, (index) => decode(raw[index])).values;
}

/** Closes the gaps that the lengths leave. The whole is valid UTF-8, and no text starts within a character, if each is. */
function plainTexts({ bytes: page, count }: EncodedValues): Utf8 {
  const [bytes, bounds, view] = [new Uint8Array(page), new Uint32Array(count + 1), viewOf(page)];
  for (let i = 0, at = 0; i < count; i++) {
    const end = at + 4 + view.getUint32(at, true);
    if (end > page.length) throw new Error('a text is cut short');
    if ((page[at + 4] & 0xc0) === 0x80) checkedText(page.subarray(at + 4, end));
    bytes.copyWithin(bounds[i], at + 4, end);
    bounds[i + 1] = end - 4 * (i + 1);
    at = end;
  }
  checkedText(bytes.subarray(0, bounds[count]));
  return { bytes, bounds };
}

function scaled(raw: ArrayLike<Physical>, { type, factor }: Decoding<Physical>): Float64Array | undefined {
  if (!factor || !(raw instanceof Float64Array || raw instanceof Float32Array || raw instanceof Int32Array))
    return undefined;
  const numbers = raw instanceof Float64Array && factor === 1 ? raw : new Float64Array(raw);
  if (familyOf(type) === 'float') return numbers;
  const [low, high] = safeBoundsOf(type);
  for (let i = 0; i < numbers.length; i++) {
    numbers[i] *= factor;
    if (!(numbers[i] >= low && numbers[i] <= high)) return undefined;
  }
  return numbers;
}

/** The values that some bytes hold. hyparquet's own conversions would round decimals and times. */
export function physicalValues(encoded: EncodedValues, chunk: ColumnChunk): ArrayLike<Physical> {
  const { bytes, encoding, count } = encoded;
  if (count === 0) return [];
  if (encoding === 'RLE') return decodeHybrid(prefixed(bytes)[0], 1, new Int32Array(count));
  const dataPage = decodedValues(encoded, chunk);
  if (dataPage.length !== count) throw new Error('a page miscounts its values');
  return dataPage instanceof BigInt64Array ? narrowed(dataPage) : dataPage;
}

/** The same integers as doubles, if all are safe. That spares making a bigint of each. */
function narrowed(integers: BigInt64Array): Float64Array | BigInt64Array {
  const numbers = new Float64Array(integers.length);
  return readSafeIntegers(limbsIn(integers, 8), numbers) ? numbers : integers;
}
