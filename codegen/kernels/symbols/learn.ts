import { ESCAPE } from '../../../ir/formats/encoded.ts';
import {
  BUCKET,
  COUNTED_SYMBOLS,
  MAX_SYMBOL_BYTES,
  OFFER_SLOT_BITS,
  SYMBOL,
  SYMBOLS,
} from '../../../storage/kernels/symbols.ts';
import type { Code, Variable } from '../../wasm/code.ts';
import { type I32, type I64, i32, i64 } from '../../wasm/int.ts';
import { type MemoryCell, memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { HASH_FACTOR } from '../words.ts';
import { bucketOf, symbolAt, symbolNumbered } from './lookup.ts';

/** A byte without a symbol costs an escape wherever no longer symbol fits, so single bytes are favoured. */
const SINGLE_BYTE_WEIGHT = 3;

const singleOf = (symbol: I32) => memory.i32(symbol.shl(2), SYMBOLS.singles);
const pairOf = (pair: I32) => memory.i32(pair.shl(2), SYMBOLS.pairs);
const usedPair = (nth: I32) => memory.i32(nth.shl(2), SYMBOLS.usedPairs);

export const countSymbols = routine('count_symbols', ['count', 'codes'], (code, [count, codes]) => {
  const [at, used] = [code.variable('at', codes), code.variable('used', i32(0))];
  code.for('row', 0, count, 1, (row) => {
    const end = code.let('end', codes.add(memory.i32(row.shl(2), SYMBOLS.ends).value));
    const previous = code.variable('previous', i32(-1));
    code.while('each_code', at.ltU(end), () => {
      const isEscape = code.let('isEscape', memory.u8(at).value.eq(ESCAPE));
      const symbol = code.let('symbol', memory.u8(at.add(isEscape)).value.or(isEscape.shl(8)));
      code.store(singleOf(symbol), singleOf(symbol).value.add(1));
      code.when(previous.ge(0), () => {
        const pair = code.let('pair', previous.mul(COUNTED_SYMBOLS).add(symbol));
        code.store(usedPair(used), pair);
        used.set(used.add(pairOf(pair).value.not()));
        code.store(pairOf(pair), pairOf(pair).value.add(1));
      });
      previous.set(symbol);
      at.set(at.add(isEscape).add(1));
    });
  });
  return used;
});

interface SymbolText {
  readonly bytes: I64;
  readonly length: I32;
}

function textOf(code: Code, counted: I32): SymbolText {
  const [{ bytes, length }, isByte] = [symbolNumbered(counted.and(255)), counted.shrU(8)];
  return {
    bytes: code.let('bytes', select(isByte, counted.and(255).to(64, true), bytes.value)),
    length: code.let('length', select(isByte, i32(1), length.value)),
  };
}

/** Adds to the gain of a text, which joins the offers at their `end` if it is new. */
function offer(code: Code, end: Variable<I32>, { bytes, length }: SymbolText, uses: I32): void {
  const hash = bytes.add(length.to(64, true)).mul(HASH_FACTOR);
  const slot = code.variable('slot', hash.shrU(64 - OFFER_SLOT_BITS).to(32));
  const held = memory.i32(slot.shl(2), SYMBOLS.slots);
  const offered = symbolAt(held.value);
  const isOther = held.value.ne(0).and(offered.bytes.value.ne(bytes).or(offered.length.value.ne(length)));
  code.while('each_slot', isOther, () => slot.set(slot.add(1).and(2 ** OFFER_SLOT_BITS - 1)));
  code.when(held.value.not(), () => {
    code.store(held, end);
    code.store(offered.bytes, bytes);
    code.store(offered.length, length);
    code.store(offered.gain, i32(0));
    end.set(end.add(SYMBOL.size));
  });
  code.store(offered.gain, offered.gain.value.add(uses.mul(select(length.eq(1), i32(SINGLE_BYTE_WEIGHT), length))));
}

/** Offers each symbol that was used, and each two that followed one another more than once. Returns where the offers end. */
function makeOffers(code: Code, pairs: I32): Variable<I32> {
  const end = code.variable('end', i32(SYMBOLS.offers));
  const taken = (count: MemoryCell<I32>): I32 => {
    const uses = code.let('uses', count.value);
    code.store(count, i32(0));
    return uses;
  };
  // A table is never empty.
  offer(code, end, { bytes: i64(0x20), length: i32(1) }, i32(0));
  code.for('symbol', 0, COUNTED_SYMBOLS, 1, (symbol) => {
    const uses = taken(singleOf(symbol));
    code.when(uses, () => offer(code, end, textOf(code, symbol), uses));
  });
  code.for('pair', 0, pairs, 1, (nth) => {
    const pair = code.let('pair', usedPair(nth).value);
    const uses = taken(pairOf(pair));
    const [first, second] = [pair.divU(COUNTED_SYMBOLS), pair.remU(COUNTED_SYMBOLS)].map((each) => textOf(code, each));
    code.when(uses.gt(1).and(first.length.lt(MAX_SYMBOL_BYTES)), () => {
      const bytes = code.let('bytes', first.bytes.or(second.bytes.shl(first.length.shl(3).to(64, true))));
      const length = code.let('length', first.length.add(second.length).min(MAX_SYMBOL_BYTES));
      offer(code, end, { bytes, length }, uses);
    });
  });
  return end;
}

/** Moves an offer down a binary heap that has the greatest gain on top. */
function siftDown(code: Code, from: I32, end: I32): void {
  const gap = code.variable('gap', from);
  const [sifted, gain] = [code.let('sifted', symbolAt(gap).whole.value), code.let('gain', symbolAt(gap).gain.value)];
  code.block('placed', (placed) =>
    code.loop('each_level', (again) => {
      const left = code.let('left', gap.shl(1).sub(SYMBOLS.offers - SYMBOL.size));
      placed.jumpIf(left.geU(end));
      const right = code.let('right', left.add(SYMBOL.size));
      const isRight = right.ltU(end).and(symbolAt(right).gain.value.gt(symbolAt(left).gain.value));
      const child = code.let('child', select(isRight, right, left));
      placed.jumpIf(symbolAt(child).gain.value.le(gain));
      code.store(symbolAt(gap).whole, symbolAt(child).whole.value);
      gap.set(child);
      again.jump();
    }),
  );
  code.store(symbolAt(gap).whole, sifted);
}

/** Puts a symbol into a table of `count`, which is sorted by length and then by the bytes as a number. */
function insert(code: Code, { bytes, length }: SymbolText, count: I32): void {
  const gap = code.variable('gap', count);
  const [before, own] = [symbolNumbered(gap.sub(1).max(0)), symbolNumbered(gap)];
  const isGreater = select(
    before.length.value.eq(length),
    before.bytes.value.gtU(bytes),
    before.length.value.gt(length),
  );
  code.while('each_greater', gap.ne(0).and(isGreater), () => {
    code.store(own.whole, before.whole.value);
    gap.set(gap.sub(1));
  });
  code.store(own.bytes, bytes);
  code.store(own.length, length);
  code.store(own.gain, i32(0));
}

/** Takes the offers that would cover the most bytes, but for those that would overfill a bucket of the encoder. */
export const chooseSymbols = routine('choose_symbols', ['pairs'], (code, [pairs]) => {
  const [top, end] = [i32(SYMBOLS.offers), makeOffers(code, pairs)];
  const parent = code.variable<I32>('parent', end);
  code.while('each_parent', parent.gtU(top), () => {
    parent.set(parent.sub(SYMBOL.size));
    siftDown(code, parent, end);
  });
  const count = code.variable('count', i32(0));
  code.while('each_best', end.gtU(top).and(count.lt(ESCAPE)), () => {
    const best = symbolAt(top);
    const text = { bytes: code.let('bytes', best.bytes.value), length: code.let('length', best.length.value) };
    const [size, isLong] = [memory.u8(bucketOf(text.bytes.to(32)), SYMBOLS.bucketSizes), text.length.gt(2)];
    code.when(isLong.and(size.value.eq(BUCKET.candidates)).not(), () => {
      code.store(size, size.value.add(isLong));
      insert(code, text, count);
      count.set(count.add(1));
    });
    end.set(end.sub(SYMBOL.size));
    code.store(best.whole, symbolAt(end).whole.value);
    siftDown(code, top, end);
  });
  return count;
});
