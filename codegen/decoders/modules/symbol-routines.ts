import { ESCAPE } from '../../../ir/formats/encoded.ts';
import { i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';

/** Writes all eight bytes of each symbol, and moves on by its length. Returns the end of the text. */
export const expandSymbols = routine(
  'expand_symbols',
  ['from', 'end', 'symbols', 'to'],
  (code, [from, end, symbols, to]) => {
    const [at, out] = [code.variable('at', from), code.variable('out', to)];
    code.while('each_code', at.ltU(end), () => {
      const byte = code.let('code', memory.u8(at).value);
      code.when(
        byte.ne(ESCAPE),
        () => {
          const symbol = code.let('symbol', byte.shl(4).add(symbols));
          code.store(memory.i64(out), memory.i64(symbol).value);
          out.set(out.add(memory.i32(symbol, 8).value));
          at.set(at.add(1));
        },
        () => {
          code.store(memory.u8(out), memory.u8(at, 1).value);
          out.set(out.add(1));
          at.set(at.add(2));
        },
      );
    });
    return out;
  },
);

/** A set of bytes as {@link hasAnyOf} takes it: for each low nibble a bit for each high one, in two halves. */
export function byteSet(bytes: readonly number[]): Uint8Array {
  const set = new Uint8Array(32);
  for (const byte of bytes) set[(byte & 15) + (byte >= 128 ? 16 : 0)] |= 1 << ((byte >> 4) & 7);
  return set;
}

/** Whether a range of memory has a byte that is in a set. Swizzles look up 32 bytes in a round. */
export const hasAnyOf = routine('has_any_of', ['from', 'end', 'set'], (code, [from, end, set]) => {
  const [lower, upper] = [0, 16].map((offset) => code.let('half', memory.vec(8, set, offset).value));
  code.for('at', from, end, 32, (at) => {
    const [first, second] = [0, 16].map((offset) => {
      const bytes = code.let('bytes', memory.vec(8, at, offset).value);
      // With its top bit, an index is out of range for the lower half; adding 128 makes it so for the upper.
      const index = code.let('index', bytes.and(code.lanes(8, [0x8f])));
      const row = lower.swizzle(index).or(upper.swizzle(index.add(code.lanes(8, [128]))));
      const column = code.lanes(8, [1, 2, 4, 8, 16, 32, 64, 128]).swizzle(bytes.shrU(4));
      return row
        .and(column)
        .eq(code.lanes(8, [0]))
        .bitmask();
    });
    const wanted = i64(1).shl(end.sub(at).min(32).to(64)).sub(1).to(32);
    code.when(first.or(second.shl(16)).xor(-1).and(wanted), () => code.return(i32(1)));
  });
  return i32(0);
});
