/** The bytes of any array. They are not copied. */
export const bytesIn = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

export const viewOf = (array: ArrayBufferView): DataView =>
  new DataView(array.buffer, array.byteOffset, array.byteLength);

export const startsWith = (bytes: Uint8Array, prefix: ArrayLike<number>): boolean =>
  Array.from(prefix).every((byte, i) => bytes[i] === byte);

/** Throws unless the bytes are all there. */
export function bytesBetween(bytes: Uint8Array, start: number, end: number): Uint8Array {
  if (!(start >= 0 && start <= end && end <= bytes.length)) throw new Error('a value lies outside its buffer');
  return bytes.subarray(start, end);
}

/** The next multiple of 16, where any kind of array may start. */
export const aligned = (address: number): number => 16 * Math.ceil(address / 16);

export function joined(parts: readonly Uint8Array[]): Uint8Array {
  if (parts.length === 1) return parts[0];
  const whole = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** Copies a range of bytes. Most values are too short to repay the making of a subarray. */
export function copyBytes(source: Uint8Array, start: number, end: number, target: Uint8Array, at: number): void {
  if (end - start > 64) target.set(source.subarray(start, end), at);
  else for (let from = start, to = at; from < end; from++, to++) target[to] = source[from];
}

/** The way to copy one text after another from one array to another. */
export function copierBetween(from: Uint8Array, to: Uint8Array): (start: number, length: number, at: number) => void {
  const [source, target] = [from, to].map(viewOf);
  return (start, length, at) => {
    if (length > MAX_SHORT_BYTES) to.set(from.subarray(start, start + length), at);
    else copyShort(source, start, length, target, at);
  };
}

/** Longer text repays the making of a subarray. */
const MAX_SHORT_BYTES = 160;

/** Copies eight bytes a round. The last round overlaps the one before. */
function copyShort(source: DataView, start: number, length: number, target: DataView, at: number): void {
  if (length < 8) for (let i = 0; i < length; i++) target.setUint8(at + i, source.getUint8(start + i));
  else {
    for (let done = 0; done < length; done += 8) {
      const i = Math.min(done, length - 8);
      target.setInt32(at + i, source.getInt32(start + i, true), true);
      target.setInt32(at + i + 4, source.getInt32(start + i + 4, true), true);
    }
  }
}
