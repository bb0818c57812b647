import { INLINE_BYTES, VIEW_BYTES } from '../../storage/external/arrow/metadata/schema.ts';
import { REFUSED } from '../../storage/kernels/arrow.ts';
import type { Code } from '../wasm/code.ts';
import { F64 } from '../wasm/float.ts';
import { type I32, type I64, i32, i64 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { routine } from '../wasm/module.ts';
import { Vec } from '../wasm/vec.ts';
import { isUtf8 } from './utf8.ts';

// Arrow's buffers are nearly plain arrays already. These kernels make up the difference, and check what a scan relies on.

const at32 = (array: I32, i: I32) => memory.i32(array.add(i.shl(2)));
const at64 = (array: I32, i: I32) => memory.i64(array.add(i.shl(3)));

type Store = (code: Code, values: I32, i: I32, out: I32, parameter: I32, flag: (condition: I32) => void) => void;

/** A kernel that makes each value into another, and tells whether any was flagged. */
const converting = (name: string, store: Store) =>
  routine(name, ['values', 'count', 'out', 'parameter'], (code, [values, count, out, parameter]) => {
    const isFlagged = code.variable('isFlagged', i32(0));
    const flag = (condition: I32) => isFlagged.set(isFlagged.or(condition));
    code.for('value', 0, count, 1, (i) => store(code, values, i, out, parameter, flag));
    return isFlagged;
  });

const to32 = (name: string, valueAt: (values: I32, i: I32) => I32) =>
  converting(name, (code, values, i, out) => code.store(at32(out, i), valueAt(values, i)));

const to64 = (name: string, valueAt: (values: I32, i: I32, parameter: I32) => I64) =>
  converting(name, (code, values, i, out, parameter) => code.store(at64(out, i), valueAt(values, i, parameter)));

const u8At = (values: I32, i: I32) => memory.u8(values.add(i)).value;
const u16At = (values: I32, i: I32) => memory.u16(values.add(i.shl(1))).value;

const CONVERSIONS = [
  to32('from_bits', (values, i) => u8At(values, i.shrU(3)).shrU(i.and(7)).and(1)),
  to32('from_u8', u8At),
  to32('from_i8', (values, i) => u8At(values, i).shl(24).shr(24)),
  to32('from_u16', u16At),
  to32('from_i16', (values, i) => u16At(values, i).shl(16).shr(16)),
  to32('narrow', (values, i) => at64(values, i).value.to(32)),
  to64('from_u32', (values, i) => at32(values, i).value.to(64, true)),
  to64('widen', (values, i) => at32(values, i).value.to(64)),
  to64('from_f32', (values, i) => F64.fromSingle(at32(values, i).value).bitPattern()),
  to64('multiply', (values, i, factor) => at64(values, i).value.mul(factor.to(64))),
  // Flags a value that does not fit.
  converting('from_i128', (code, values, i, out, _, flag) => {
    const low = code.let('low', at64(values, i.shl(1)).value);
    flag(memory.i64(values.add(i.shl(4)), 8).value.ne(low.shr(63)));
    code.store(at64(out, i), low);
  }),
  // Rounds down, and flags a value that this changes.
  converting('divide', (code, values, i, out, divisor, flag) => {
    const value = code.let('value', at64(values, i).value);
    const whole = code.let('whole', value.div(divisor.to(64)));
    const rest = code.let('rest', value.sub(whole.mul(divisor.to(64))));
    flag(rest.ne(0));
    code.store(at64(out, i), whole.add(rest.shr(63)));
  }),
  // An interval's microseconds lie above its months and days.
  converting('to_intervals', (code, values, i, out) => {
    code.store(at64(out, i.shl(1)), i64(0));
    code.store(memory.i64(out.add(i.shl(4)), 8), at64(values, i).value);
  }),
  converting('translate8', (code, codes, i, out, table) =>
    code.store(memory.u8(out.add(i)), u16At(table, at32(codes, i).value)),
  ),
  converting('translate16', (code, codes, i, out, table) =>
    code.store(memory.u16(out.add(i.shl(1))), u16At(table, at32(codes, i).value)),
  ),
];

/** Returns how many rows are NULL. */
function forNulls(code: Code, validity: I32, count: I32, body: (row: I32) => void): I32 {
  const nulls = code.variable('nulls', i32(0));
  code.for('word', 0, count, 32, (first) => {
    const rows = i64(1).shl(count.sub(first).min(32).to(64)).sub(1).to(32);
    const zeros = code.variable(
      'zeros',
      memory
        .i32(validity.add(first.shrU(3)))
        .value.xor(-1)
        .and(rows),
    );
    nulls.set(nulls.add(zeros.popcount()));
    code.while('each_null', zeros, () => {
      body(code.let('row', first.add(zeros.trailingZeros())));
      zeros.set(zeros.and(zeros.sub(1)));
    });
  });
  return nulls;
}

/** Arrow allows anything under a NULL. This puts the value at `filler` there, and counts the NULLs. */
const fillNulls = (bytes: 4 | 8 | 16) =>
  routine(
    `fill_nulls${8 * bytes}`,
    ['validity', 'count', 'values', 'filler'],
    (code, [validity, count, values, filler]) =>
      forNulls(code, validity, count, (row) => {
        const to = values.add(row.mul(bytes));
        if (bytes === 4) code.store(memory.i32(to), memory.i32(filler).value);
        else if (bytes === 8) code.store(memory.i64(to), memory.i64(filler).value);
        else code.store(memory.vec(8, to), memory.vec(8, filler).value);
      }),
  );

/** Leaves the least and the greatest integer at `bounds`, in 64 bits each. It overwrites a vector after the last. */
const measure = (bits: 32 | 64) =>
  routine(`measure${bits}`, ['values', 'count', 'bounds'], (code, [values, count, bounds]) => {
    const first = code.let('first', Vec.splat(bits, (bits === 32 ? memory.i32 : memory.i64)(values).value));
    const end = code.let('end', values.add(count.mul(bits / 8)));
    code.store(memory.vec(bits, end), first);
    const picks = (['min', 'max'] as const).map((pick) => ({ pick, lanes: code.variable(pick, first) }));
    code.for('vector', values, end, 16, (at) => {
      const vector = code.let('vector', memory.vec(bits, at).value);
      for (const { pick, lanes } of picks) lanes.set(lanes[pick](vector));
    });
    for (const [i, { pick, lanes }] of picks.entries()) {
      const each = Array.from({ length: 128 / bits }, (_, lane) => code.let('lane', (lanes.lane(lane) as I32).to(64)));
      code.store(
        memory.i64(bounds, 8 * i),
        each.reduce((best, lane) => code.let('best', best[pick](lane))),
      );
    }
    return count;
  });

/**
 * Turns the `count + 1` offsets of some texts into those of a plain array, where their `length` bytes lie from `start`
 * on. It refuses offsets that descend, stray, or fall within a character.
 */
const placeOffsets = (bits: 32 | 64) =>
  routine(`place_offsets${bits}`, ['offsets', 'count', 'array', 'out', 'start', 'length'], (code, args) => {
    const [offsets, count, array, out, start, length] = args;
    const offsetAt = (i: I32) => (bits === 32 ? at32(offsets, i).value.to(64) : at64(offsets, i).value);
    const [first, previous] = [code.let('first', offsetAt(i32(0))), code.variable('previous', i32(0))];
    const bytes = code.let('bytes', array.add(start));
    code.store(memory.u8(bytes.add(length)), i32(0));
    code.for('text', 0, code.let('end', count.add(1)), 1, (i) => {
      const wide = code.let('wide', offsetAt(i).sub(first));
      code.when(wide.gtU(length.to(64)), () => code.return(i32(REFUSED)));
      const offset = code.let('offset', wide.to(32));
      code.when(offset.lt(previous).or(u8At(bytes, offset).shrU(6).eq(2)), () => code.return(i32(REFUSED)));
      code.store(at32(out, i), start.add(offset));
      previous.set(offset);
    });
    return count;
  });

/** Counts the NULLs of a plain array of text, and refuses one that is not empty. */
const countEmptyNulls = routine('count_empty_nulls', ['validity', 'count', 'array'], (code, [validity, count, array]) =>
  forNulls(code, validity, count, (row) =>
    code.when(at32(array, row).value.ne(at32(array, row.add(1)).value), () => code.return(i32(REFUSED))),
  ),
);

// A view:   | length | up to 12 bytes of text         |
//      or   | length | 4 bytes | buffer   | offset    |
function forViews(code: Code, views: I32, count: I32, body: (view: I32, length: I32) => void): void {
  code.for('view', views, code.let('end', views.add(count.mul(VIEW_BYTES))), VIEW_BYTES, (view) =>
    body(view, code.let('length', memory.i32(view).value)),
  );
}

/** Adds up the lengths of some views, and widens each buffer's start and end at `extents` to the bytes that they use. */
const measureViews = routine('measure_views', ['views', 'count', 'extents', 'buffers'], (code, args) => {
  const [views, count, extents, buffers] = args;
  const total = code.variable('total', i32(0));
  forViews(code, views, count, (view, length) => {
    total.set(total.add(length));
    code.when(total.or(length).lt(0), () => code.return(i32(REFUSED)));
    code.when(length.gt(INLINE_BYTES), () => {
      const [buffer, start] = [8, 12].map((offset) => code.let('place', memory.i32(view, offset).value));
      const end = code.let('end', start.add(length));
      code.when(buffer.geU(buffers).or(start.or(end).lt(0)), () => code.return(i32(REFUSED)));
      const [least, most] = [0, 4].map((offset) => memory.i32(extents.add(buffer.shl(3)), offset));
      code.store(least, least.value.min(start));
      code.store(most, most.value.max(end));
    });
  });
  return total;
});

/** Lays measured views out end to end, and lists their offsets. `bases` has the address of offset 0 of each buffer. */
const gatherViews = routine('gather_views', ['views', 'count', 'bases', 'offsets', 'out'], (code, args) => {
  const [views, count, bases, offsets, out] = args;
  const [size, next] = [code.variable('size', i32(0)), code.variable('next', offsets)];
  code.store(memory.i32(next), size);
  forViews(code, views, count, (view, length) => {
    const from = code.variable('from', view.add(4));
    code.when(length.gt(INLINE_BYTES), () =>
      from.set(at32(bases, memory.i32(view, 8).value).value.add(memory.i32(view, 12).value)),
    );
    code.for('vector', 0, length, 16, (at) =>
      code.store(memory.vec(8, out.add(size).add(at)), memory.vec(8, from.add(at)).value),
    );
    size.set(size.add(length));
    next.set(next.add(4));
    code.store(memory.i32(next), size);
  });
  return size;
});

export const ARROW_KERNELS = [
  ...CONVERSIONS,
  ...([4, 8, 16] as const).map(fillNulls),
  ...([32, 64] as const).flatMap((bits) => [measure(bits), placeOffsets(bits)]),
  countEmptyNulls,
  measureViews,
  gatherViews,
  isUtf8,
];
