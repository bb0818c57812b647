/** How far each step of the four rounds rotates. */
const ROTATIONS = Uint8Array.of(7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21);
const SINES = Int32Array.from({ length: 64 }, (_, step) => Math.floor(Math.abs(Math.sin(step + 1)) * 2 ** 32));

/** The word of the block that each step reads. Each round has its own stride and offset. */
const WORD_OF_STEP = Uint8Array.from(SINES, (_, step) => [step, 5 * step + 1, 3 * step + 5, 7 * step][step >> 4] & 15);

const INITIAL_STATE = Int32Array.of(0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476);

// Making these anew would take longer than hashing a short text.
const state = new Int32Array(4);
const words = new Int32Array(16);

function mix(round: number, b: number, c: number, d: number): number {
  if (round < 2) return round === 0 ? (b & c) | (~b & d) : (d & b) | (~d & c);
  return round === 2 ? b ^ c ^ d : c ^ (b | ~d);
}

function absorbWords(): void {
  let a = state[0];
  let b = state[1];
  let c = state[2];
  let d = state[3];
  for (let step = 0; step < 64; step++) {
    const sum = (a + mix(step >> 4, b, c, d) + SINES[step] + words[WORD_OF_STEP[step]]) | 0;
    const rotation = ROTATIONS[4 * (step >> 4) + (step & 3)];
    a = d;
    d = c;
    c = b;
    b = (b + ((sum << rotation) | (sum >>> (32 - rotation)))) | 0;
  }
  state[0] += a;
  state[1] += b;
  state[2] += c;
  state[3] += d;
}

/** The MD5 digest of a blob, as a blob. Browsers offer none, and Node's is not available to this layer. */
export function md5(blob: string): string {
  const { length } = blob;
  state.set(INITIAL_STATE);
  for (let start = 0; start <= length + 8; start += 64) {
    words.fill(0);
    for (let at = start; at <= length && at < start + 64; at++)
      words[(at >> 2) & 15] |= (at < length ? blob.charCodeAt(at) : 0x80) << (8 * (at & 3));
    if (start + 64 > length + 8) {
      words[14] = length << 3;
      words[15] = length >>> 29;
    }
    absorbWords();
  }
  const bytes: number[] = [];
  for (let at = 0; at < 16; at++) bytes.push((state[at >> 2] >>> (8 * (at & 3))) & 255);
  return String.fromCharCode(...bytes);
}
