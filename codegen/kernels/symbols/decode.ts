import { ESCAPE } from '../../../ir/formats/encoded.ts';
import { SYMBOL, SYMBOLS } from '../../../storage/kernels/symbols.ts';
import { VALUES } from '../../../storage/kernels/values.ts';
import { i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';

/** Stages the texts that some codes stand for. Each bound is that of a text's codes before, and of the text afterwards. */
export const decodeSymbols = routine('decode_symbols', ['count', 'codes'], (code, [count, codes]) => {
  const [at, size] = [code.variable('at', codes), code.variable('size', i32(0))];
  code.for('row', 0, count, 1, (row) => {
    const bound = () => memory.i32(row.shl(2), VALUES.bounds + 4);
    const end = code.let('end', codes.add(bound().value));
    code.while('each_symbol', at.ltU(end), () => {
      const byte = code.let('code', memory.u8(at).value);
      const symbol = code.let('symbol', byte.mul(SYMBOL.size));
      code.store(memory.i64(size, VALUES.bytes), memory.i64(symbol, SYMBOLS.table + SYMBOL.bytes).value);
      code.when(byte.eq(ESCAPE), () => {
        at.set(at.add(1));
        code.store(memory.u8(size, VALUES.bytes), memory.u8(at).value);
      });
      size.set(size.add(memory.u8(symbol, SYMBOLS.table + SYMBOL.length).value));
      at.set(at.add(1));
    });
    code.store(bound(), size);
  });
  return size;
});
