import { MICROS_PER_DAY } from '../../../ir/types/sql-type.ts';
import { OVERFLOWED, ROUNDED } from '../../../storage/kernels/page-outcomes.ts';
import type { Code } from '../../wasm/code.ts';
import { F64 } from '../../wasm/float.ts';
import { type I32, type I64, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { Vec } from '../../wasm/vec.ts';
import { bitsAt } from './hybrid.ts';

/**
 * Copies integers of 4 or 8 bytes into an array of as many or fewer, and tells whether any lies outside the two 64-bit
 * bounds at `bounds`. This is the check on which generated code relies when it takes a file's statistics as facts.
 */
const copyWithin = (from: 32 | 64, to: 32 | 64) =>
  routine(`copy_within${from}_${to}`, ['values', 'count', 'bounds', 'out'], (code, [values, count, bounds, out]) => {
    const [load, store] = [from, to].map((bits) => (bits === 32 ? memory.i32 : memory.i64) as typeof memory.i32);
    const [min, max] = [0, 8].map((offset) => code.let('bound', load(bounds, offset).value));
    const [low, high] = [min, max].map((bound) => code.let('bound.lanes', Vec.splat(from, bound)));
    const [strays, next] = [code.variable('strays', code.lanes(from, [0])), code.variable('next', out)];
    const whole = code.let('whole', values.add(count.and(-4).mul(from / 8)));
    code.for('four', values, whole, from / 2, (at) => {
      const vectors = (from === 32 ? [0] : [0, 16]).map((offset) =>
        code.let('values', memory.vec(from, at, offset).value),
      );
      for (const each of vectors) strays.set(strays.or(each.lt(low)).or(high.lt(each)));
      const copies = from === to ? vectors : [vectors[0].narrowed(vectors[1])];
      for (const [i, each] of copies.entries()) code.store(memory.vec(to, next, 16 * i), each);
      next.set(next.add(to / 2));
    });
    const hasStrays = code.variable('hasStrays', strays.bitmask());
    code.for('rest', whole, code.let('end', values.add(count.mul(from / 8))), from / 8, (at) => {
      const value = code.let('value', load(at).value);
      hasStrays.set(hasStrays.or(value.lt(min)).or(value.gt(max)));
      code.store(store(next), value.to(to) as I32);
      next.set(next.add(to / 8));
    });
    return hasStrays;
  });

type Report = (bit: number, condition: I32) => void;

/** A kernel that makes a 64-bit integer of each value. `parameter` is the width of a value, or the size of its unit. */
const widening = (name: string, valueAt: (code: Code, values: I32, i: I32, parameter: I32, report: Report) => I64) =>
  routine(`widen_${name}`, ['values', 'count', 'parameter', 'out'], (code, [values, count, parameter, out]) => {
    const outcome = code.variable('outcome', i32(0));
    const report: Report = (bit, condition) => outcome.set(outcome.or(condition.mul(bit)));
    code.for('value', 0, count, 1, (i) =>
      code.store(memory.i64(out.add(i.shl(3))), valueAt(code, values, i, parameter, report)),
    );
    return outcome;
  });

/** Nanoseconds as microseconds, rounded down. */
function micros(code: Code, nanos: I64, report: Report): I64 {
  const whole = code.let('whole', nanos.div(1000));
  const rest = code.let('rest', nanos.sub(whole.mul(1000)));
  report(ROUNDED, rest.ne(0));
  return whole.add(rest.shr(63));
}

const int32At = (values: I32, i: I32) => memory.i32(values.add(i.shl(2))).value;
const int64At = (code: Code, values: I32, i: I32) => code.let('value', memory.i64(values.add(i.shl(3))).value);

/** The Julian day of 1970-01-01. */
const JULIAN_EPOCH = 2_440_588;
/** Beyond these, a day's or a millisecond's microseconds could overflow. No timestamp is near them. */
const [MOST_DAYS, MOST_MILLIS] = [2n ** 26n, 2n ** 53n];

const WIDENING = [
  widening('signed', (_, values, i, factor) => int32At(values, i).to(64).mul(factor.to(64))),
  widening('unsigned', (_, values, i) => int32At(values, i).to(64, true)),
  widening('millis', (code, values, i, _, report) => {
    const millis = int64At(code, values, i);
    report(OVERFLOWED, millis.abs().gtU(MOST_MILLIS));
    return millis.mul(1000);
  }),
  widening('nanos', (code, values, i, _, report) => micros(code, int64At(code, values, i), report)),
  widening('julian', (code, values, i, _, report) => {
    const at = code.address('at', values.add(i.mul(12)));
    const days = code.let('days', memory.i32(at, 8).value.to(64).sub(JULIAN_EPOCH));
    report(OVERFLOWED, days.abs().gtU(MOST_DAYS));
    return days.mul(MICROS_PER_DAY).add(micros(code, code.let('nanos', memory.i64(at).value), report));
  }),
  // Up to 16 bytes, the high end first. They are reversed and moved to the top of a vector, which keeps their sign.
  widening('big_endian', (code, values, i, width, report) => {
    const bytes = memory.vec(64, values.add(i.mul(width))).value;
    const reversed = code.let('reversed', bytes.shuffle(bytes, [15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0]));
    const [lower, upper] = [0, 1].map((lane) => code.let('half', reversed.lane(lane) as I64));
    const spare = code.let('spare', i64(0).sub(width.shl(3).to(64)).and(63));
    const top = code.let('top', upper.shr(spare));
    const rest = lower.shrU(spare).or(upper.shl(1).shl(spare.xor(63)));
    const value = code.let('value', select(width.gtU(8), rest, top));
    report(OVERFLOWED, width.gtU(8).and(top.ne(value.shr(63))));
    return value;
  }),
  widening('float', (_, values, i) => F64.fromSingle(int32At(values, i)).bitPattern()),
];

/** Booleans, which are bits in a page. */
const widenFlags = routine('widen_flags', ['flags', 'count', 'parameter', 'out'], (code, [flags, count, , out]) => {
  code.for('flag', 0, count, 1, (i) => code.store(memory.i32(out.add(i.shl(2))), bitsAt(flags, i).to(32).and(1)));
  return i32(0);
});

/**
 * Undoes BYTE_STREAM_SPLIT, which has the first bytes of all values, then their second bytes, and so on. Interleaving
 * the streams in pairs, by ever wider pieces, transposes 16 values at a time.
 */
const joinStreams = (size: 4 | 8) =>
  routine(`join_streams${8 * size}`, ['streams', 'count', 'out'], (code, [streams, count, out]) => {
    code.for('sixteen', 0, count, 16, (i) => {
      let parts = Array.from({ length: size }, (_, k) => [memory.vec(8, streams.add(count.mul(k)).add(i)).value]);
      for (let piece = 1; piece < size; piece *= 2) {
        const picks = (half: number) =>
          Array.from({ length: 16 / piece }, (_, at) => (at >> 1) + ((at % 2) * 16 + half) / piece);
        parts = Array.from({ length: parts.length / 2 }, (_, pair) =>
          parts[2 * pair].flatMap((low, at) =>
            [0, 8].map((half) => code.let('pieces', low.shuffle(parts[2 * pair + 1][at], picks(half)))),
          ),
        );
      }
      for (const [at, vector] of parts[0].entries()) code.store(memory.vec(8, out.add(i.mul(size)), 16 * at), vector);
    });
    return count;
  });

export const NUMBER_KERNELS = [
  copyWithin(32, 32),
  copyWithin(64, 32),
  copyWithin(64, 64),
  ...WIDENING,
  widenFlags,
  joinStreams(4),
  joinStreams(8),
];
