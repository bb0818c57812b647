/** The number that starts a run, and the place behind it. Twice the length, plus one if the run is bit-packed. */
function headerAt(bytes: Uint8Array, start: number): [header: number, end: number] {
  let header = 0;
  for (let at = start, weight = 1; at < bytes.length && at < start + 5; at++, weight *= 128) {
    header += (bytes[at] & 0x7f) * weight;
    if (bytes[at] < 0x80) return [header, at + 1];
  }
  throw new Error('a run is cut short');
}

/** Whether the first `count` values, of at most eight bits, are one run of the given value. */
export function startsWithRun(bytes: Uint8Array, value: number, count: number): boolean {
  if (count === 0) return true;
  const [header, end] = headerAt(bytes, 0);
  return header % 2 === 0 && header >= 2 * count && bytes[end] === value;
}

/**
 * Decodes Parquet's mix of runs and bit-packed groups, which holds levels and dictionary codes, until `out` is full.
 * hyparquet's decoder fills plain arrays, which is slow, and lets a damaged run grow them without bound.
 */
export function decodeHybrid(bytes: Uint8Array, width: number, out: Int32Array): Int32Array {
  if (width > 32) throw new Error(`codes claim ${width} bits`);
  if (width === 0) return out.fill(0);
  // With room to read a word anywhere.
  const padded = new Uint8Array(bytes.length + 8);
  padded.set(bytes);
  const view = new DataView(padded.buffer);
  for (let done = 0, at = 0; done < out.length; ) {
    const [header, start] = headerAt(bytes, at);
    const length = Math.floor(header / 2);
    const isPacked = header % 2 === 1;
    const end = Math.min(out.length, done + (isPacked ? 8 * length : length));
    if (!isPacked) repeat(view.getInt32(start, true) & (-1 >>> (32 - width)), out, done, end);
    else if (start + ((end - done) * width) / 8 > bytes.length) throw new Error('a run is cut short');
    else unpack(view, start, width, out, done, end);
    at = start + (isPacked ? length * width : (width + 7) >> 3);
    done = end;
  }
  return out;
}

/** Most runs are too short to repay a call of `fill`. */
function repeat(value: number, out: Int32Array, first: number, end: number): void {
  for (let i = first; i < end; i++) out[i] = value;
}

function unpack(view: DataView, start: number, width: number, out: Int32Array, first: number, end: number): void {
  const mask = (-1 >>> (32 - width)) | 0;
  for (let i = first, bit = 0; i < end; i++, bit = (bit + width) | 0) {
    const at = (start + (bit >>> 3)) | 0;
    const spilled = width > 25 ? (view.getUint8(at + 4) << 1) << (31 - (bit & 7)) : 0;
    out[i] = ((view.getInt32(at, true) >>> (bit & 7)) | spilled) & mask;
  }
}

/**
 * The oldest writers packed levels from each byte's high bit down. This gives those that some bytes start with as one
 * bit-packed run of the hybrid, and the rest of the bytes.
 */
export function hybridOfPacked(bytes: Uint8Array, width: number, count: number): [Uint8Array, Uint8Array] {
  const [size, groups] = [Math.ceil((count * width) / 8), Math.ceil(count / 8)];
  if (size > bytes.length) throw new Error('a run is cut short');
  const header = [0, 7, 14, 21].map((shift) => (((2 * groups + 1) >> shift) & 0x7f) | (shift < 21 ? 0x80 : 0));
  const hybrid = new Uint8Array(header.length + groups * width);
  hybrid.set(header);
  for (let bit = 0; bit < count * width; bit++) {
    const mirrored = bit - 2 * (bit % width) + width - 1;
    hybrid[header.length + (mirrored >> 3)] |= ((bytes[bit >> 3] >> (7 - (bit & 7))) & 1) << (mirrored & 7);
  }
  return [hybrid, bytes.subarray(size)];
}
