import { SHA1, SHA256 } from '../../../ir/functions/text/digests.ts';
import type { Text } from '../../values/native.ts';
import { copyInBlocks } from '../../values/text-routines.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { readCharacter } from '../characters.ts';
import { implement } from '../definition.ts';
import type { Site } from '../site.ts';

// SHA-1 and SHA-256, as in FIPS 180-4. The rounds are unrolled, so that the state and the schedule stay in locals.

const BLOCK_BYTES = 64;

/** V8 makes one instruction of this. */
const rotated = (word: I32, right: number): I32 => word.shrU(right).or(word.shl(32 - right));

const bigEndian = (word: I32): I32 => rotated(word, 8).and(0xff00ff00).or(rotated(word, 24).and(0x00ff00ff));

/** The bytes of a message, then a set bit, zeros and its length, in whole blocks. */
function padded(site: Site, message: Text, isBlob: I32): [start: I32, end: I32] {
  const { code } = site;
  const start = site.temporary(message.length.add(2 * BLOCK_BYTES));
  const end = code.variable('end', start);
  code.when(
    isBlob,
    () => {
      const at = code.variable('at', message.address);
      code.while('bytes', at.ltU(message.end), () => {
        code.store(memory.u8(end), readCharacter(code, at));
        end.set(end.add(1));
      });
    },
    () => {
      copyInBlocks(code, start, message.address, message.length);
      end.set(start.add(message.length));
    },
  );
  for (let at = 0; at < BLOCK_BYTES + 16; at += 16) code.store(memory.vec(8, end, at), code.lanes(64, [0, 0]));
  code.store(memory.u8(end), i32(0x80));
  const length = code.let('length', end.sub(start));
  const last = code.let(
    'last',
    start.add(
      length
        .add(8)
        .or(BLOCK_BYTES - 1)
        .sub(7),
    ),
  );
  code.store(memory.i32(last), bigEndian(code.let('high', length.shrU(29))));
  code.store(memory.i32(last, 4), bigEndian(code.let('low', length.shl(3))));
  return [start, last];
}

/** Gives the state after the rounds over one block's 16 words. */
type Compression = (code: Code, state: I32[], words: I32[]) => I32[];

const digesting =
  (initial: readonly (number | bigint)[], compress: Compression) =>
  (site: Site, [message, isBlob]: readonly [Text, I32]): Text => {
    const { code } = site;
    const [start, end] = padded(site, message, isBlob);
    const state = initial.map((word) => code.variable('state', i32(word)));
    code.for('block', start, end, BLOCK_BYTES, (block) => {
      const read = (at: number) => code.let('word', bigEndian(code.let('raw', memory.i32(block, 4 * at).value)));
      const next = compress(
        code,
        [...state],
        Array.from({ length: 16 }, (_, at) => read(at)),
      );
      for (const [at, word] of state.entries()) word.set(word.add(next[at]));
    });
    const output = site.output();
    output.reserve(8 * state.length);
    for (const word of state) {
      for (let shift = 28; shift >= 0; shift -= 4) {
        const digit = code.let('digit', word.shrU(shift).and(15));
        output.put(digit.add(select(digit.ltU(10), i32(48), i32(87))));
      }
    }
    return output.finish();
  };

const choice = (x: I32, y: I32, z: I32): I32 => z.xor(x.and(y.xor(z)));
const majority = (x: I32, y: I32, z: I32): I32 => x.and(y).or(z.and(x.or(y)));
const parity = (x: I32, y: I32, z: I32): I32 => x.xor(y).xor(z);

const sha1: Compression = (code, state, w) => {
  let [a, b, c, d, e] = state;
  for (let round = 0; round < 80; round++) {
    if (round >= 16) {
      const mixed = code.let('mixed', parity(w[round - 3], w[round - 8], w[round - 14]).xor(w[round - 16]));
      w.push(code.let('word', rotated(mixed, 31)));
    }
    const stage = Math.floor(round / 20);
    const constant = Math.floor(2 ** 30 * Math.sqrt([2, 3, 5, 10][stage]));
    const sum = rotated(a, 27)
      .add([choice, parity, majority, parity][stage](b, c, d))
      .add(e)
      .add(w[round]);
    [a, b, c, d, e] = [code.let('a', sum.add(constant)), a, code.let('c', rotated(b, 2)), c, d];
  }
  return [a, b, c, d, e];
};

const PRIMES: number[] = [];
for (let n = 2; PRIMES.length < 64; n++) if (PRIMES.every((prime) => n % prime)) PRIMES.push(n);

/** The first 32 bits after the point. */
const fractionOf = (root: number): number => Math.floor((root % 1) * 2 ** 32);

const sha256: Compression = (code, state, w) => {
  let [a, b, c, d, e, f, g, h] = state;
  const spread = (x: I32, p: number, q: number, third: I32) => parity(rotated(x, p), rotated(x, q), third);
  for (const [round, prime] of PRIMES.entries()) {
    if (round >= 16) {
      const [far, near] = [w[round - 15], w[round - 2]];
      const mixed = spread(far, 7, 18, far.shrU(3)).add(spread(near, 17, 19, near.shrU(10)));
      w.push(code.let('word', mixed.add(w[round - 16]).add(w[round - 7])));
    }
    const taken = h
      .add(spread(e, 6, 11, rotated(e, 25)))
      .add(choice(e, f, g))
      .add(w[round]);
    const first = code.let('first', taken.add(fractionOf(Math.cbrt(prime))));
    const second = spread(a, 2, 13, rotated(a, 22)).add(majority(a, b, c));
    [a, b, c, d, e, f, g, h] = [code.let('a', first.add(second)), a, b, c, code.let('e', d.add(first)), e, f, g];
  }
  return [a, b, c, d, e, f, g, h];
};

export const SHA_FUNCTIONS = [
  implement(SHA1, digesting([0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0], sha1)),
  implement(
    SHA256,
    digesting(
      PRIMES.slice(0, 8).map((prime) => fractionOf(Math.sqrt(prime))),
      sha256,
    ),
  ),
];
