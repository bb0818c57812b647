import { ESCAPE } from '../../../ir/formats/encoded.ts';
import { MAX_SYMBOL_BYTES } from '../../../storage/kernels/symbols.ts';
import { type I32, i32, i64 } from '../../wasm/int.ts';
import { loadFirstLane, memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';

/** So many codes are expanded with no branch between them. */
const CODES_PER_ROUND = 8;

/** {@link expandSymbols} may write this far past the room for its codes' symbols. */
export const EXPANSION_SLACK = CODES_PER_ROUND * MAX_SYMBOL_BYTES;

/**
 * Writes all eight bytes of each symbol, and moves on by its length. A round stops at the end or at an escape: the codes
 * from there on are taken as 0, and what they add is taken back. Returns the end of the text.
 */
export const expandSymbols = routine(
  'expand_symbols',
  ['from', 'end', 'symbols', 'to'],
  (code, [from, end, symbols, to]) => {
    const [at, out] = [code.variable('at', from), code.variable('out', to)];
    const escapes = code.lanes(8, [ESCAPE]);
    const fillerBytes = code.let('filler', memory.i32(symbols, 8).value);
    const expand = (byte: I32) => {
      const symbol = code.address('symbol', byte.shl(4).add(symbols));
      code.store(memory.i64(out), memory.i64(symbol).value);
      out.set(out.add(memory.i32(symbol, 8).value));
    };
    code.while('each_round', at.ltU(end), () => {
      const wanted = code.let('wanted', end.sub(at).min(CODES_PER_ROUND));
      const marks = code.let('marks', loadFirstLane(64, at).as(8).eq(escapes).bitmask());
      code.when(
        marks.not().and(wanted.eq(CODES_PER_ROUND)),
        () => {
          for (let place = 0; place < CODES_PER_ROUND; place++) expand(memory.u8(at, place).value);
          at.set(at.add(CODES_PER_ROUND));
        },
        () => {
          const count = code.let('count', marks.or(i32(1).shl(wanted)).trailingZeros());
          const codes = code.let('codes', memory.i64(at).value.and(i64(1).shl(count.shl(3).to(64)).sub(1)));
          for (let place = 0; place < CODES_PER_ROUND - 1; place++)
            expand(
              codes
                .shrU(8 * place)
                .to(32)
                .and(255),
            );
          out.set(
            out.sub(
              i32(CODES_PER_ROUND - 1)
                .sub(count)
                .mul(fillerBytes),
            ),
          );
          at.set(at.add(count));
          code.when(count.ne(wanted), () => {
            code.store(memory.u8(out), memory.u8(at, 1).value);
            out.set(out.add(1));
            at.set(at.add(2));
          });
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
