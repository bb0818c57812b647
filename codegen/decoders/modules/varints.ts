import type { Code } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { bitsOf, type Vec } from '../../wasm/vec.ts';
import type { StrideSite } from './stride-site.ts';

// A varint starts where the one before it ends, and a processor that follows them waits for each in turn. So the bytes
// are cut into windows of a fixed size instead, and all the values that start in one are decoded together:
//
//     load       … d d | d c c c b a a z |      a window, and the eight bytes after it
//     starts             7     4 3   1          the combiner finds these
//     swizzle    | . d d d | d c c c | c c c b | c b a a |
//
// The combiner then clears each lane's bytes of later values, and takes out the flags.

const WINDOW_BYTES = 8;
const IN_WINDOW = 2 ** WINDOW_BYTES - 1;

/** The values that start in a window. */
interface Window {
  readonly bytes: Vec;
  /** The position of each in turn, in a byte. */
  readonly starts: Vec;
  readonly count: I32;
  /** Whether any has more than four bytes. */
  readonly hasLong: I32;
  /** The values whose bytes start each lane. `owners` has, in all the bytes of a lane, the number of its value. */
  decode(lanes: Vec, owners: Vec): Vec;
}

const eachByte = (code: Code, make: (byte: number) => number): Vec =>
  code.lanes(
    8,
    Array.from({ length: 16 }, (_, byte) => make(byte)),
  );

/** In each byte, its position within a lane of this size. */
const placesIn = (code: Code, laneBytes: number): Vec => eachByte(code, (byte) => byte % laneBytes);

/** Short values take two vectors of 32-bit lanes, however few they are. Long ones take a 64-bit lane each. */
function putWindow({ code, at, write, keep }: StrideSite, { bytes, starts, count, hasLong, decode }: Window): void {
  const ownersOf = (laneBytes: number, first: number) => eachByte(code, (byte) => first + Math.floor(byte / laneBytes));
  const valuesOf = (shape: 32 | 64, owners: Vec) => {
    const picks = starts.swizzle(owners).add(placesIn(code, shape / 8));
    return decode(code.let('lanes', bytes.swizzle(picks).as(shape)), owners);
  };
  code.when(
    hasLong,
    () => {
      const owners = code.variable('owners', ownersOf(8, 0));
      code.for('pair', 0, count, 2, (first) => {
        write(valuesOf(64, owners), first);
        owners.set(owners.add(code.lanes(8, [2])));
      });
    },
    () => {
      for (const first of [0, 4]) write(valuesOf(32, ownersOf(4, first)), first);
    },
  );
  keep(count);
  at.set(at.add(WINDOW_BYTES));
}

/** Masks of the lower one of each two bytes, of each two pairs of them, and of each two fours. */
const LOWER_HALVES = [0x00ff_00ff_00ff_00ffn, 0x0000_ffff_0000_ffffn, 0xffff_ffffn];

/** The first byte without a flag ends the value. The gaps are then closed in pairs, in fours and in eights. */
function withoutFlags(code: Code, lanes: Vec): Vec {
  const bits = bitsOf(lanes.shape);
  const flags = code.lanes(8, [0x80]).as(bits);
  const lastBytes = code.let('lastBytes', flags.andNot(lanes));
  const own = lastBytes.xor(lastBytes.sub(code.lanes(bits, [1])));
  return LOWER_HALVES.slice(0, Math.log2(bits / 8)).reduce((gapped, half, step) => {
    const [value, lower] = [code.let('value', gapped), code.lanes(64, [half])];
    return value.and(lower).or(value.andNot(lower).shrU(2 ** step));
  }, lanes.and(own).andNot(flags));
}

/** A value starts after each byte without a flag, so the flags' bit mask looks the starts up. */
export function flagsInEachByte(site: StrideSite): void {
  const { code, at, bitPositions } = site;
  const startsFirst = code.variable('startsFirst', i32(1));
  site.untilFull('each_window', () => {
    const bytes = code.let('bytes', memory.vec(8, at).value);
    const flags = code.let('flags', bytes.bitmask());
    const marks = code.let('marks', flags.xor(-1).shl(1).or(startsFirst).and(IN_WINDOW));
    startsFirst.set(
      flags
        .xor(-1)
        .shrU(WINDOW_BYTES - 1)
        .and(1),
    );
    const positions = code.let('positions', memory.vec(16, marks.shl(4).add(bitPositions)).value);
    const twoFlags = code.let('twoFlags', flags.and(flags.shrU(1)));
    putWindow(site, {
      bytes,
      starts: code.let('starts', positions.narrowed(positions)),
      count: code.let('count', marks.popcount()),
      hasLong: twoFlags.and(twoFlags.shrU(2)).and(marks),
      decode: (lanes) => withoutFlags(code, lanes),
    });
  });
}

/** A value of `n` bytes has `n` bits of flags below it. A multiplication makes them equally many in all the lanes. */
function aboveFlags(code: Code, lanes: Vec, lengths: Vec): Vec {
  const bits = bitsOf(lanes.shape);
  const laneBytes = bits / 8;
  const own = lanes.and(placesIn(code, laneBytes).lt(lengths));
  const factors = eachByte(code, (length) => Math.floor(2 ** (laneBytes - length))).swizzle(lengths);
  return own.mul(factors.and(code.lanes(bits, [0xff]))).shrU(laneBytes);
}

/**
 * Only a value's first byte tells where the next starts. So each byte is read as if it were a first, which gives a
 * vector of jumps. Swizzled by itself, that jumps twice as far, and three such doublings cross the window.
 */
export function flagsInFront(site: StrideSite): void {
  const { code, at } = site;
  const size = code.lanes(8, [WINDOW_BYTES]);
  const first = code.variable('first', code.lanes(8, [0]));
  site.untilFull('each_window', () => {
    const bytes = code.let('bytes', memory.vec(8, at).value);
    const lengths = code.let('lengths', bytes.xor(bytes.add(code.lanes(8, [1]))).popcount());
    const inWindow = eachByte(code, (byte) => (byte < WINDOW_BYTES ? -1 : 0));
    let jumps = code.let('jumps', lengths.and(inWindow).add(placesIn(code, 16)));
    let starts = code.let('starts', first);
    for (const found of [1, 2, 4]) {
      starts = code.let('starts', starts.interleaved(jumps.swizzle(starts), found));
      jumps = code.let('jumps', jumps.swizzle(jumps));
    }
    first.set(jumps.swizzle(first).sub(size));
    const marks = code.let('marks', starts.lt(size).bitmask().and(IN_WINDOW));
    const own = code.let('lengths', lengths.swizzle(starts));
    putWindow(site, {
      bytes,
      starts,
      count: code.let('count', marks.popcount()),
      hasLong: code.lanes(8, [4]).lt(own).bitmask().and(marks),
      decode: (lanes, owners) => aboveFlags(code, lanes, code.let('lengths', own.swizzle(owners))),
    });
  });
}
