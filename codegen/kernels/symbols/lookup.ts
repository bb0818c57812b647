import { ESCAPE } from '../../../ir/formats/encoded.ts';
import { BUCKET, CANDIDATE, SYMBOL, SYMBOL_HASH, SYMBOLS } from '../../../storage/kernels/symbols.ts';
import type { Code, Variable } from '../../wasm/code.ts';
import { type I32, type I64, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { Vec } from '../../wasm/vec.ts';

/** The fields of the symbol at an address. */
export const symbolAt = (address: I32) => ({
  bytes: memory.i64(address, SYMBOL.bytes),
  length: memory.i32(address, SYMBOL.length),
  gain: memory.i32(address, SYMBOL.gain),
  whole: memory.vec(8, address),
});

export const symbolNumbered = (number: I32) => symbolAt(number.mul(SYMBOL.size).add(SYMBOLS.table));

/** The number of the bucket for a word's first three bytes. */
export const bucketOf = (low: I32): I32 => low.mul(SYMBOL_HASH.factor << 8).shrU(32 - SYMBOL_HASH.bits);

/** Puts a symbol behind the others of its bucket. `added` is the offset of the next spare bucket. */
function addCandidate(code: Code, number: I32, added: Variable<I32>): void {
  const { bytes, length } = symbolNumbered(number);
  const at = code.variable('at', bucketOf(bytes.value.to(32)).mul(BUCKET.size));
  const field = (offset: number) => memory.u8(at, SYMBOLS.buckets + offset);
  code.while('each_full', field(BUCKET.size - CANDIDATE.size + CANDIDATE.length).value, () => {
    const next = memory.i32(at, SYMBOLS.buckets + BUCKET.next);
    code.when(next.value.not(), () => {
      code.store(next, added);
      added.set(added.add(BUCKET.size));
    });
    at.set(next.value);
  });
  code.while('each_taken', field(CANDIDATE.length).value, () => at.set(at.add(CANDIDATE.size)));
  code.store(memory.i64(at, SYMBOLS.buckets + CANDIDATE.bytes), bytes.value);
  code.store(field(CANDIDATE.excessBits), i32(64).sub(length.value.shl(3)));
  code.store(field(CANDIDATE.code), number);
  code.store(field(CANDIDATE.length), length.value);
}

export const indexSymbols = routine('index_symbols', ['count'], (code, [count]) => {
  const eachOfLength = (length: number, enter: (number: I32, low: I32) => void) =>
    code.for('symbol', 0, count, 1, (number) => {
      const symbol = symbolNumbered(number);
      code.when(symbol.length.value.eq(length), () => enter(number, symbol.bytes.value.to(32)));
    });
  code.for('byte', 0, 256, 16, (at) => code.store(memory.vec(8, at, SYMBOLS.byByte), Vec.splat(8, i32(ESCAPE))));
  eachOfLength(1, (number, low) => code.store(memory.u8(low, SYMBOLS.byByte), number));
  code.for('pair', 0, 2 ** 16, 16, (at) =>
    code.store(memory.vec(8, at, SYMBOLS.byPair), memory.vec(8, at.and(255), SYMBOLS.byByte).value),
  );
  eachOfLength(2, (number, low) => code.store(memory.u8(low, SYMBOLS.byPair), number));
  code.store(memory.u8(i32(ESCAPE), SYMBOLS.lengths), i32(1));
  const firstSpare = BUCKET.size << SYMBOL_HASH.bits;
  const added = code.variable('added', i32(firstSpare));
  code.for('symbol', 0, count, 1, (fromLast) => {
    const number = code.let('number', count.sub(fromLast).sub(1));
    const length = symbolNumbered(number).length.value;
    code.store(memory.u8(number, SYMBOLS.lengths), length);
    code.when(length.gt(2), () => addCandidate(code, number, added));
  });
  return added.ne(firstSpare);
});

/**
 * The code of the longest symbol that a word starts with, and in the next byte its length. Which symbol matches cannot
 * be predicted, so the only branch is the one to a further bucket, which most tables do not have.
 */
export function longestMatch(code: Code, word: I64, left: I32, isChained: boolean): I32 {
  const low = code.let('low', word.to(32));
  const short = select(left.gt(1), low.and(0xffff), low.and(0xff).add(SYMBOLS.byByte - SYMBOLS.byPair));
  const shortCode = code.let('shortCode', memory.u8(short, SYMBOLS.byPair).value);
  const match = code.variable('match', shortCode.or(memory.u8(shortCode, SYMBOLS.lengths).value.shl(8)));
  const bucket = code.variable('bucket', bucketOf(low).mul(BUCKET.size));
  const tryCandidates = (onFit?: (fits: I32) => void): void => {
    for (let place = BUCKET.candidates - 1; place >= 0; place--) {
      const at = SYMBOLS.buckets + place * CANDIDATE.size;
      const excessBits = memory.u8(bucket, at + CANDIDATE.excessBits).value.to(64, true);
      const differences = word.xor(memory.i64(bucket, at + CANDIDATE.bytes).value).shl(excessBits);
      const candidate = code.let('candidate', memory.u16(bucket, at + CANDIDATE.code).value);
      const fits = code.let('fits', differences.not().and(candidate.shrU(8).sub(1).ltU(left)));
      match.set(select<I32>(fits, candidate, match));
      onFit?.(fits);
    }
  };
  if (!isChained) tryCandidates();
  else {
    code.loop('each_bucket', (again) => {
      const next = code.variable('next', memory.i32(bucket, SYMBOLS.buckets + BUCKET.next).value);
      tryCandidates((fits) => next.set(next.and(fits.sub(1))));
      bucket.set(next);
      again.jumpIf(bucket);
    });
  }
  return match;
}
