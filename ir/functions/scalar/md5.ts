/** How far each step of the four rounds rotates. */
const ROTATIONS = [7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21];
const SINES = Array.from({ length: 64 }, (_, step) => Math.floor(Math.abs(Math.sin(step + 1)) * 2 ** 32));

/** Each round's mixing function, and the stride and offset with which it reads the block's words. */
const ROUNDS: readonly [mix: (b: number, c: number, d: number) => number, stride: number, offset: number][] = [
  [(b, c, d) => (b & c) | (~b & d), 1, 0],
  [(b, c, d) => (d & b) | (~d & c), 5, 1],
  [(b, c, d) => b ^ c ^ d, 3, 5],
  [(b, c, d) => c ^ (b | ~d), 7, 0],
];

/** The MD5 digest of a blob. Browsers offer none, and Node's is not available to this layer. */
export function md5(blob: string): Uint8Array {
  const message = new DataView(new ArrayBuffer((((blob.length + 8) >> 6) + 1) * 64));
  for (let at = 0; at < blob.length; at++) message.setUint8(at, blob.charCodeAt(at));
  message.setUint8(blob.length, 0x80);
  message.setBigUint64(message.byteLength - 8, BigInt(blob.length * 8), true);
  const state = Int32Array.of(0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476);
  for (let block = 0; block < message.byteLength; block += 64) {
    let [a, b, c, d] = state;
    for (let step = 0; step < 64; step++) {
      const [mix, stride, offset] = ROUNDS[step >> 4];
      const sum =
        (a + mix(b, c, d) + SINES[step] + message.getInt32(block + 4 * ((stride * step + offset) & 15), true)) | 0;
      const rotation = ROTATIONS[4 * (step >> 4) + (step & 3)];
      [a, b, c, d] = [d, (b + ((sum << rotation) | (sum >>> (32 - rotation)))) | 0, b, c];
    }
    state.set([state[0] + a, state[1] + b, state[2] + c, state[3] + d]);
  }
  return new Uint8Array(state.buffer);
}
