import { ESCAPE } from '../../storage/encodings/encoded.ts';
import { SYMBOL_HASH, SYMBOLS, VALUES } from '../../storage/kernels/values.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { routine } from '../wasm/module.ts';
import { select } from '../wasm/value.ts';

const entryOf = (symbol: I32) => ({
  bytes: memory.i64(symbol.shl(4), SYMBOLS.entries).value,
  length: memory.i32(symbol.shl(4), SYMBOLS.entries + 8).value,
  next: memory.i32(symbol.shl(4), SYMBOLS.entries + 12).value,
});

/** Replaces text by the codes of the longest symbols that match. An escape counts as a symbol of one byte. */
export const encodeSymbols = routine('encode_symbols', ['count', 'longest', 'out'], (code, [count, longest, out]) => {
  const to = code.variable('to', out);
  code.for('row', 0, count, 1, (row) => {
    const [start, stop] = [0, 4].map((offset) => memory.i32(row.shl(2), VALUES.bounds + offset).value);
    const at = code.variable('at', start);
    const left = code.variable('left', stop.sub(at).min(longest));
    code.while('each_symbol', left, () => {
      const word = code.let('word', memory.i64(at, VALUES.bytes).value);
      const low = code.let('low', word.to(32));
      const bucket = low
        .shl(8)
        .mul(SYMBOL_HASH.factor)
        .shrU(32 - SYMBOL_HASH.bits);
      const symbol = code.variable('symbol', memory.u8(bucket, SYMBOLS.chains).value);
      const { bytes, length, next } = entryOf(symbol);
      code.block('found', (found) => {
        code.while('each_candidate', symbol.ne(ESCAPE), () => {
          const differences = word.xor(bytes).shl(i32(64).sub(length.shl(3)).to(64, true));
          found.jumpIf(differences.not().and(length.le(left)));
          symbol.set(next);
        });
        const short = select(left.gt(1), low.and(0xffff).add(SYMBOLS.byPair), low.and(0xff).add(SYMBOLS.byByte));
        symbol.set(memory.u8(short).value);
        code.store(memory.u8(to, 1), low);
      });
      code.store(memory.u8(to), symbol);
      to.set(to.add(symbol.eq(ESCAPE)).add(1));
      const taken = code.let('taken', length);
      at.set(at.add(taken));
      left.set(left.sub(taken));
    });
    code.store(memory.i32(row.shl(2), VALUES.ends), to.sub(out));
  });
  return to.sub(out);
});
