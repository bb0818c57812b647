import { asI32 } from '../../values/native.ts';
import type { Code } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { bitsOf, Vec } from '../../wasm/vec.ts';
import { readTwoPieces } from './code-pairs.ts';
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
const LANE_BYTES = 4;

/** Long values tend to come together, and a window has too few of them to pay. So one of them stops windows for this many. */
const LONG_VALUES = 32;

/** The values that start in a window. */
interface Window {
  readonly bytes: Vec;
  /** The position of each in turn, in a byte. */
  readonly starts: Vec;
  readonly count: I32;
  /** Whether any is too long for its lane. */
  readonly hasLong: I32;
  /** The values whose bytes start each lane. `owners` has, in all the bytes of a lane, the number of its value. */
  decode(lanes: Vec, owners: Vec): Vec;
  /** Notes where the next window's first value starts. */
  carry(): void;
  /** Reads two values of any length, after which a window can start. */
  readLong(): void;
}

const eachByte = (code: Code, make: (byte: number) => number): Vec =>
  code.lanes(
    8,
    Array.from({ length: 16 }, (_, byte) => make(byte)),
  );

/** In each byte, its position within a lane of this size. */
const placesIn = (code: Code, laneBytes: number): Vec => eachByte(code, (byte) => byte % laneBytes);

/** A window takes two vectors however few its values are, so that no branch depends on their number. */
function readWindow({ code, at, untilFull, write, keep }: StrideSite, window: Window): void {
  const { bytes, starts, decode } = window;
  code.when(
    window.hasLong,
    () => {
      at.set(at.add(asI32(starts.lane(0))));
      untilFull('each_long', window.readLong, LONG_VALUES);
    },
    () => {
      for (const first of [0, 4]) {
        const owners = eachByte(code, (byte) => first + Math.floor(byte / LANE_BYTES));
        const picks = starts.swizzle(owners).add(placesIn(code, LANE_BYTES));
        write(decode(code.let('lanes', bytes.swizzle(picks).as(32)), owners), first);
      }
      keep(window.count);
      at.set(at.add(WINDOW_BYTES));
      window.carry();
    },
  );
}

/** Masks of the lower one of each two bytes, of each two pairs of them, and of each two fours. */
export const LOWER_HALVES = [0x00ff_00ff_00ff_00ffn, 0x0000_ffff_0000_ffffn, 0xffff_ffffn];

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

  /** A vector's bytes hold at least two whole values, which get a 64-bit lane each. */
  function readPair(): void {
    const bytes = code.let('bytes', memory.vec(8, at).value);
    const ends = code.let('ends', bytes.bitmask().xor(-1));
    const fromSecond = bytes.swizzle(placesIn(code, 16).add(Vec.splat(8, ends.trailingZeros().add(1))));
    site.write(withoutFlags(code, code.let('pair', bytes.interleaved(fromSecond, 8).as(64))));
    site.keep(2);
    at.set(at.add(ends.and(ends.sub(1)).trailingZeros().add(1)));
    startsFirst.set(i32(1));
  }

  site.untilFull('each_window', () => {
    const bytes = code.let('bytes', memory.vec(8, at).value);
    const flags = code.let('flags', bytes.bitmask());
    const ends = code.let('ends', flags.xor(-1));
    const marks = code.let('marks', ends.shl(1).or(startsFirst).and(IN_WINDOW));
    const positions = code.let('positions', memory.vec(16, marks.shl(4).add(bitPositions)).value);
    const twoFlags = code.let('twoFlags', flags.and(flags.shrU(1)));
    readWindow(site, {
      bytes,
      starts: code.let('starts', positions.narrowed(positions)),
      count: marks.popcount(),
      hasLong: twoFlags.and(twoFlags.shrU(2)).and(marks),
      decode: (lanes) => withoutFlags(code, lanes),
      carry: () => startsFirst.set(ends.shrU(WINDOW_BYTES - 1).and(1)),
      readLong: readPair,
    });
  });
}

/** A value of `n` bytes has `n` bits of flags below it. A multiplication makes them equally many in all the lanes. */
function aboveFlags(code: Code, lanes: Vec, lengths: Vec): Vec {
  const own = lanes.and(placesIn(code, LANE_BYTES).lt(lengths));
  const factors = eachByte(code, (length) => Math.floor(2 ** (LANE_BYTES - length))).swizzle(lengths);
  return own.mul(factors.and(code.lanes(32, [0xff]))).shrU(LANE_BYTES);
}

/**
 * Only a value's first byte tells where the next starts. So each byte is read as if it were a first, which gives a
 * vector of jumps. Swizzled by itself, that jumps twice as far, and three such doublings cross the window.
 */
export function flagsInFront(site: StrideSite): void {
  const { code, at } = site;
  const [zeros, size] = [0, WINDOW_BYTES].map((byte) => code.lanes(8, [byte]));
  const first = code.variable('first', zeros);

  /** Counting a value's flags tells its size sooner than the table does. */
  function readPair(): void {
    readTwoPieces(site, () => memory.u8(at).value.xor(-1).trailingZeros().add(1));
    first.set(zeros);
  }

  site.untilFull('each_window', () => {
    const bytes = code.let('bytes', memory.vec(8, at).value);
    const lengths = code.let('lengths', bytes.xor(bytes.add(code.lanes(8, [1]))).popcount());
    const inWindow = eachByte(code, (byte) => (byte < WINDOW_BYTES ? -1 : 0));
    let jumps = code.let('jumps', lengths.and(inWindow).add(placesIn(code, 16)));
    let starts: Vec = first;
    for (const found of [1, 2, 4]) {
      starts = code.let('starts', starts.interleaved(jumps.swizzle(starts), found));
      jumps = code.let('jumps', jumps.swizzle(jumps));
    }
    const marks = code.let('marks', starts.lt(size).bitmask().and(IN_WINDOW));
    const own = code.let('lengths', lengths.swizzle(starts));
    readWindow(site, {
      bytes,
      starts,
      count: marks.popcount(),
      hasLong: code.lanes(8, [LANE_BYTES]).lt(own).bitmask().and(marks),
      decode: (lanes, owners) => aboveFlags(code, lanes, code.let('lengths', own.swizzle(owners))),
      carry: () => first.set(jumps.swizzle(first).sub(size)),
      readLong: readPair,
    });
  });
}
