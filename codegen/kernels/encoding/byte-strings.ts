import { VALUES } from '../../../storage/kernels/values.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, type I64, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { Vec } from '../../wasm/vec.ts';
import { HASH_FACTOR } from '../words.ts';

const FACTORS = [HASH_FACTOR, 0xc2b2_ae3d_27d4_eb4fn];

interface Bytes {
  readonly start: I32;
  readonly length: I32;
}

/** Without a `width`, the values have bounds. */
export function valueAt(code: Code, row: I32, width: I32): Bytes {
  const [from, to] = [0, 4].map((offset) => memory.i32(row.shl(2), VALUES.bounds + offset).value);
  const start = code.let('start', select(width, row.mul(width), from));
  return { start, length: code.let('length', select(width, width, to.sub(start))) };
}

/** Visits a value sixteen bytes at a time. `blockOf` gives zeros for the bytes beyond it. */
export function eachBlock(code: Code, length: I32, visit: (blockOf: (start: I32) => Vec) => void): void {
  const places = code.lanes(8, [...new Array(16).keys()]);
  const done = code.variable('done', i32(0));
  code.loop('each_block', (again) => {
    const within = code.let('within', places.lt(Vec.splat(8, length.sub(done).min(16))));
    visit((start) => memory.vec(8, start.add(done), VALUES.bytes).value.and(within));
    done.set(done.add(16));
    again.jumpIf(done.lt(length));
  });
}

export function hashOf(code: Code, { start, length }: Bytes): I32 {
  const hash = code.variable('hash', length.to(64, true));
  eachBlock(code, length, (blockOf) => {
    const block = code.let('block', blockOf(start).as(64));
    const [low, high] = [0, 1].map((lane) => block.lane(lane) as I64);
    hash.set(hash.add(low).mul(FACTORS[0]).add(high).mul(FACTORS[1]));
    hash.set(hash.xor(hash.shrU(32)));
  });
  return code.let('hash', hash.mul(FACTORS[0]).shrU(32).to(32));
}

/** Copies a text 64 bytes a round, and so up to that many too many. Most take one round, and no branch is mispredicted. */
export function copyOver(code: Code, to: I32, from: I32, length: I32): void {
  const done = code.variable('done', i32(0));
  code.loop('each_line', (again) => {
    const [target, source] = [code.address('target', to.add(done)), code.address('source', from.add(done))];
    for (let offset = 0; offset < 64; offset += 16)
      code.store(memory.vec(8, target, offset), memory.vec(8, source, offset).value);
    done.set(done.add(64));
    again.jumpIf(done.ltU(length));
  });
}
