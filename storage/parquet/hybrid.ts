/**
 * Decodes Parquet's mix of runs and bit-packed groups, which holds levels and dictionary codes. hyparquet's decoder
 * fills plain arrays, which is slow, and lets a damaged run grow them without bound.
 */
export function decodeHybrid(bytes: Uint8Array, width: number, count: number): Int32Array {
  if (width > 32) throw new Error(`codes claim ${width} bits`);
  const out = new Int32Array(count);
  // With room to read a word anywhere.
  const padded = new Uint8Array(bytes.length + 8);
  padded.set(bytes);
  const view = new DataView(padded.buffer);
  const mask = 2 ** width - 1;
  for (let done = 0, at = 0; done < count && width > 0; ) {
    let header = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      if (at >= bytes.length || shift > 28) throw new Error('a run is cut short');
      header += (bytes[at] & 0x7f) * 2 ** shift;
      more = bytes[at++] >= 0x80;
    }
    const length = Math.floor(header / 2);
    if (header % 2 === 0) {
      out.fill(view.getInt32(at, true) & mask, done, done + length);
      at += (width + 7) >> 3;
      done += length;
      continue;
    }
    const end = Math.min(count, done + 8 * length);
    if (at + ((end - done) * width) / 8 > bytes.length) throw new Error('a run is cut short');
    for (let bit = 0; done < end; done++, bit += width) {
      const byte = at + (bit >>> 3);
      const shift = bit & 7;
      out[done] = ((view.getInt32(byte, true) >>> shift) | ((padded[byte + 4] << 1) << (31 - shift))) & mask;
    }
    at += length * width;
  }
  return out;
}
