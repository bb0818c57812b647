import {
  RANDOM_POOL,
  RANDOM_UUID,
  TIME_ORDERED_UUID,
  UUID_TIME,
  UUID_VERSION,
} from '../../../ir/functions/scalar/uuids.ts';
import { Wide } from '../../values/wide.ts';
import { type I32, type I64, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { implement } from '../definition.ts';
import type { Site } from '../site.ts';
import { checkedInstant } from '../times/parts.ts';

// A UUID is held with its first bit flipped. In version 7 its 128 bits are:
//
//   high   48 of milliseconds | 4 of version | 12 at random
//   low     2 of variant, which are 10 | 62 at random

const FIRST_BIT = 1n << 63n;
const [TIME_SHIFT, VERSION_SHIFT] = [16, 12];
const POOL_BYTES = RANDOM_POOL.size - RANDOM_POOL.bytes;

function randomBits({ code, module, scratch }: Site): Wide {
  const left = memory.i32(scratch, RANDOM_POOL.left);
  code.when(left.value.not(), () => {
    module.callEnvironment(code, 'fill_random', [scratch.add(RANDOM_POOL.bytes), i32(POOL_BYTES)]);
    code.store(left, i32(POOL_BYTES));
  });
  code.store(left, left.value.sub(16));
  const [low, high] = [0, 8].map((half) => memory.i64(scratch.add(left.value), RANDOM_POOL.bytes + half).value);
  return new Wide(code.let('low', low), code.let('high', high));
}

const stamped = (low: I64, high: I64, version: number): Wide =>
  new Wide(low.shrU(2).or(FIRST_BIT), high.and(~(15 << VERSION_SHIFT)).or(version << VERSION_SHIFT));

const versionOf = ({ high }: Wide): I32 => high.to(32).shrU(VERSION_SHIFT).and(15);

export const UUID_FUNCTIONS = [
  implement(RANDOM_UUID, (site) => {
    const { low, high } = randomBits(site);
    return stamped(low, high, 4);
  }),
  implement(TIME_ORDERED_UUID, (site) => {
    const { low, high } = randomBits(site);
    site.module.callEnvironment(site.code, 'read_clock', [site.scratch.add(RANDOM_POOL.clock)]);
    const time = memory.f64(site.scratch, RANDOM_POOL.clock).value.truncated().shl(TIME_SHIFT).xor(FIRST_BIT);
    return stamped(low, time.or(high.and(2 ** TIME_SHIFT - 1)), 7);
  }),
  implement(UUID_VERSION, (_, [uuid]) => versionOf(uuid)),
  implement(UUID_TIME, (site, [uuid]) => {
    site.returnNull(versionOf(uuid).ne(7));
    return checkedInstant(site, uuid.high.xor(FIRST_BIT).shrU(TIME_SHIFT).mul(1000));
  }),
];
