import { ESCAPE } from '../../ir/formats/encoded.ts';
import { BUCKET, CANDIDATE, LOOKUP, SYMBOL_HASH } from '../../storage/kernels/symbol-lookup.ts';
import { VALUES } from '../../storage/kernels/values.ts';
import type { Code } from '../wasm/code.ts';
import type { I32, I64 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { routine } from '../wasm/module.ts';
import { select } from '../wasm/value.ts';

/**
 * The code of the longest symbol that a word starts with, and in the next byte its length. Which symbol matches cannot
 * be predicted, so the only branch is the one to a further bucket, which most tables do not have.
 */
function longestMatch(code: Code, word: I64, left: I32): I32 {
  const low = code.let('low', word.to(32));
  const short = select(left.gt(1), low.and(0xffff).add(LOOKUP.byPair), low.and(0xff).add(LOOKUP.byByte));
  const shortCode = code.let('shortCode', memory.u8(short).value);
  const match = code.variable('match', shortCode.or(memory.u8(shortCode, LOOKUP.lengths).value.shl(8)));
  const hash = low.shl(8).mul(SYMBOL_HASH.factor);
  const bucket = code.variable('bucket', hash.shrU(32 - SYMBOL_HASH.bits).mul(BUCKET.size));
  code.loop('each_bucket', (again) => {
    const next = code.variable('next', memory.i32(bucket, LOOKUP.buckets + BUCKET.next).value);
    for (let place = BUCKET.candidates - 1; place >= 0; place--) {
      const at = LOOKUP.buckets + place * CANDIDATE.size;
      const excessBits = memory.u8(bucket, at + CANDIDATE.excessBits).value.to(64, true);
      const differences = word.xor(memory.i64(bucket, at + CANDIDATE.bytes).value).shl(excessBits);
      const candidate = code.let('candidate', memory.u16(bucket, at + CANDIDATE.code).value);
      const fits = code.let('fits', differences.not().and(candidate.shrU(8).sub(1).ltU(left)));
      match.set(select<I32>(fits, candidate, match));
      next.set(next.and(fits.sub(1)));
    }
    bucket.set(next);
    again.jumpIf(bucket);
  });
  return match;
}

/** Replaces text by the codes of the longest symbols that match. */
export const encodeSymbols = routine('encode_symbols', ['count', 'longest', 'out'], (code, [count, longest, out]) => {
  const to = code.variable('to', out);
  code.for('row', 0, count, 1, (row) => {
    const [start, stop] = [0, 4].map((offset) => memory.i32(row.shl(2), VALUES.bounds + offset).value);
    const at = code.variable('at', start);
    const left = code.variable('left', stop.sub(at).min(longest));
    code.while('each_symbol', left, () => {
      const word = code.let('word', memory.i64(at, VALUES.bytes).value);
      const match = longestMatch(code, word, left);
      // The byte is written in any case, and kept behind an escape.
      code.store(memory.u8(to), match);
      code.store(memory.u8(to, 1), word.to(32));
      to.set(to.add(match.and(0xff).eq(ESCAPE)).add(1));
      at.set(at.add(match.shrU(8)));
      left.set(left.sub(match.shrU(8)));
    });
    code.store(memory.i32(row.shl(2), VALUES.ends), to.sub(out));
  });
  return to.sub(out);
});
