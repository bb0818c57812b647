import { MD5, MD5_OF_BLOB } from '../../../ir/functions/text/codes.ts';
import type { Text } from '../../values/native.ts';
import { copyInBlocks } from '../../values/text-routines.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { Vec } from '../../wasm/vec.ts';
import { implement } from '../definition.ts';
import type { Site } from '../site.ts';
import { bytesOfBlob, putHex } from './codes.ts';

/** How far each step of the four rounds rotates. */
const ROTATIONS = [7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21];

const INITIAL_STATE = [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476];

const BLOCK_BYTES = 64;

/** Each step waits for `b`, so that comes last. */
const MIXES: readonly ((sum: I32, b: I32, c: I32, d: I32) => I32)[] = [
  (sum, b, c, d) => sum.add(c.xor(d).and(b).xor(d)),
  (sum, b, c, d) => sum.add(c.and(d.xor(-1))).add(b.and(d)),
  (sum, b, c, d) => sum.add(c.xor(d).xor(b)),
  (sum, b, c, d) => sum.add(d.xor(-1).or(b).xor(c)),
];

/** Takes whole blocks into the four words at `state`. */
const absorb = routine('md5_blocks', ['state', 'from', 'end'], (code, [state, from, end]) => {
  const cells = INITIAL_STATE.map((_, at) => memory.i32(state, 4 * at));
  code.for('block', from, end, BLOCK_BYTES, (block) => {
    let [a, b, c, d] = cells.map(({ value }) => code.variable('word', value));
    for (let step = 0; step < 64; step++) {
      const round = step >> 4;
      const word = memory.i32(block, 4 * ([step, 5 * step + 1, 3 * step + 5, 7 * step][round] & 15)).value;
      const sine = Math.floor(Math.abs(Math.sin(step + 1)) * 2 ** 32);
      a.set(a.add(word.add(sine)));
      a.set(
        MIXES[round](a, b, c, d)
          .rotateLeft(ROTATIONS[4 * round + (step & 3)])
          .add(b),
      );
      [a, b, c, d] = [d, a, b, c];
    }
    for (const [at, word] of [a, b, c, d].entries()) code.store(cells[at], cells[at].value.add(word));
  });
  return end;
});

/** The state, and behind it the last one or two blocks, lie in the site's working memory. */
function digest(site: Site, { address, length }: Text): Text {
  const { code, scratch: state } = site;
  const tail = code.address('tail', state.add(16));
  code.store(memory.vec(32, state), Vec.constant(32, INITIAL_STATE));
  const rest = code.let('rest', length.and(BLOCK_BYTES - 1));
  const last = site.call(absorb, state, address, address.add(length.sub(rest)));
  for (let at = 0; at < 2 * BLOCK_BYTES; at += 16) code.store(memory.vec(8, tail, at), code.lanes(8, [0]));
  copyInBlocks(code, tail, last, rest);
  code.store(memory.vec(64, tail.add(rest)), Vec.constant(64, [0x80n, 0n]));
  const size = code.let('size', i32(BLOCK_BYTES).shl(rest.geU(BLOCK_BYTES - 8)));
  code.store(memory.i64(tail.add(size.sub(8))), length.to(64, true).shl(3));
  site.call(absorb, state, tail, tail.add(size));
  const output = site.output();
  output.reserve(32);
  putHex(code, output, memory.vec(8, state).value, i32(16));
  return output.finish();
}

export const MD5_FUNCTIONS = [
  implement(MD5, (site, [text]) => digest(site, text)),
  implement(MD5_OF_BLOB, (site, [blob]) => digest(site, bytesOfBlob(site, blob))),
];
