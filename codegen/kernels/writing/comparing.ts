import { WRITING } from '../../../storage/kernels/writing-layout.ts';
import type { Code } from '../../wasm/code.ts';
import type { F64 } from '../../wasm/float.ts';
import { type I32, type I64, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { HASH_FACTOR } from '../words.ts';
import { eachValue, type Span } from './output.ts';

const spanIn = (code: Code, value: I64): Span => ({
  start: code.let('start', value.to(32)),
  length: code.let('length', value.shrU(32).to(32)),
});

/** Negative, zero or positive. Bytes are unsigned, but for the bits of the first that are flipped. */
function compareSpans(code: Code, a: Span, b: Span, flip: I32): I32 {
  const [at, shared] = [code.variable('at', i32(0)), code.let('shared', a.length.min(b.length))];
  code.loop('each_block', (again) => {
    const [left, right] = [a, b].map(({ start }) => memory.vec(8, start.add(at)).value);
    const equal = code.let('equal', left.eq(right).bitmask().xor(-1).trailingZeros());
    at.set(at.add(equal));
    again.jumpIf(equal.eq(16).and(at.ltU(shared)));
  });
  const [left, right] = [a, b].map(({ start }) => memory.u8(start.add(at)).value.xor(select(at, i32(0), flip)));
  return code.let('order', select(at.ltU(shared), left.sub(right), a.length.sub(b.length)));
}

/** Finds the least and the greatest of at least one value. `visit` may replace them. */
const bounding = (name: string, visit: (code: Code, value: I32, bounds: readonly I32[], flip: I32) => void) =>
  routine(`bound_${name}`, ['values', 'count', 'flip'], (code, [values, count, flip]) => {
    const bounds = [0, 8].map((offset) => i32(WRITING.bounds + offset));
    for (const bound of bounds) code.store(memory.i64(bound), memory.i64(values).value);
    eachValue(code, values, count, 8, (value) => visit(code, value, bounds, flip));
    return count;
  });

const replacing = (code: Code, condition: I32, bound: I32, value: I32): void =>
  code.when(condition, () => code.store(memory.i64(bound), memory.i64(value).value));

const BOUNDING = [
  bounding('integers', (code, value, [least, most]) => {
    replacing(code, memory.i64(value).value.lt(memory.i64(least).value), least, value);
    replacing(code, memory.i64(value).value.gt(memory.i64(most).value), most, value);
  }),
  // A NaN becomes the least, and stays that.
  bounding('doubles', (code, value, [least, most]) => {
    const double = (address: I32): F64 => memory.f64(address).value;
    replacing(code, double(value).lt(double(least)).or(double(value).isNaN()), least, value);
    replacing(code, double(most).lt(double(value)), most, value);
  }),
  bounding('spans', (code, value, [least, most], flip) => {
    const span = (address: I32) => spanIn(code, memory.i64(address).value);
    replacing(code, compareSpans(code, span(value), span(least), flip).lt(0), least, value);
    replacing(code, compareSpans(code, span(value), span(most), flip).gt(0), most, value);
  }),
];

/** The high bits of a word are the well mixed ones. */
const mixed = (word: I64): I64 => word.xor(word.shrU(32)).mul(HASH_FACTOR);

function hashOfSpan(code: Code, value: I64): I64 {
  const { start, length } = spanIn(code, value);
  const [hash, at] = [code.variable('hash', length.to(64, true)), code.variable('at', i32(0))];
  const take = (word: I64) => hash.set(mixed(code.let('word', hash.add(word))));
  code.while('each_word', at.add(8).leU(length), () => {
    take(memory.i64(start.add(at)).value);
    at.set(at.add(8));
  });
  take(memory.i64(start.add(at)).value.and(i64(1).shl(length.sub(at).shl(3).to(64)).sub(1)));
  return hash;
}

/**
 * Lists the distinct values, and gives each value its number among them. Returns how many they are, or -1 once they are
 * more than `most`. The table has 2^bits slots, all zero. A slot gets the top of a hash, and one more than a number.
 */
const interning = (name: string, hashOf: (code: Code, value: I64) => I64, equal: (code: Code, a: I64, b: I64) => I32) =>
  routine(
    `intern_${name}`,
    ['values', 'count', 'table', 'bits', 'most', 'ids', 'distinct'],
    (code, [values, count, table, bits, most, ids, distinct]) => {
      const [found, mask] = [code.variable('found', i32(0)), code.let('mask', i32(1).shl(bits).sub(1))];
      code.for('row', 0, count, 1, (row) => {
        const value = code.let('value', memory.i64(values.add(row.shl(3))).value);
        const hash = code.let('hash', hashOf(code, value).shrU(32).to(32));
        const slot = code.variable('slot', hash.shrU(i32(32).sub(bits)));
        const [id, tag] = [0, 4].map((offset) => memory.i32(table.add(slot.shl(3)), offset));
        const entry = memory.i64(distinct.add(id.value.sub(1).shl(3)));
        code.block('interned', (done) => {
          code.while('each_slot', id.value, () => {
            code.when(tag.value.eq(hash), () => done.jumpIf(equal(code, value, entry.value)));
            slot.set(slot.add(1).and(mask));
          });
          code.when(found.eq(most), () => code.return(i32(-1)));
          found.set(found.add(1));
          code.store(id, found);
          code.store(tag, hash);
          code.store(entry, value);
        });
        code.store(memory.i32(ids.add(row.shl(2))), id.value.sub(1));
      });
      return found;
    },
  );

export const COMPARING_KERNELS = [
  ...BOUNDING,
  interning(
    'words',
    (_, value) => mixed(value),
    (_, a, b) => a.eq(b),
  ),
  interning('spans', hashOfSpan, (code, a, b) => compareSpans(code, spanIn(code, a), spanIn(code, b), i32(0)).not()),
];
