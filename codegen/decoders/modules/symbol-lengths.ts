import { ESCAPE } from '../../../ir/formats/encoded.ts';
import { SYMBOL } from '../../../storage/kernels/symbols.ts';
import { type I32, type I64, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { select } from '../../wasm/value.ts';
import { Vec } from '../../wasm/vec.ts';

// What can be told of a compressed text without decoding all of it: its length, and how it starts.

/** Four bits for each code: the lower for codes below 128, and the upper for the others. */
export const LENGTH_TABLE_BYTES = 128;

const TOP_BITS = 0x8080_8080_8080_8080n;

/** How many of a word's bytes are 10xxxxxx. */
const continuations = (word: I64): I32 => word.and(word.xor(-1).shl(1)).and(TOP_BITS).popcount().to(32);

/** Fills the table with the symbols' lengths, in characters or else in bytes. An escape has none. */
export const tabulateLengths = routine(
  'tabulate_lengths',
  ['symbols', 'count', 'table', 'inCharacters'],
  (code, [symbols, count, table, inCharacters]) => {
    code.for('cleared', 0, LENGTH_TABLE_BYTES, 16, (at) =>
      code.store(memory.vec(8, table.add(at)), code.lanes(8, [0])),
    );
    code.for('code', 0, count, 1, (each) => {
      const symbol = code.address('symbol', symbols.add(each.mul(SYMBOL.size)));
      const surplus = continuations(code.let('bytes', memory.i64(symbol).value)).mul(inCharacters);
      const cell = memory.u8(table.add(each.and(127)));
      const length = memory.i32(symbol, SYMBOL.length).value.sub(surplus);
      code.store(cell, cell.value.or(length.shl(each.shrU(7).shl(2))));
    });
    return table;
  },
);

const PLACES = Array.from({ length: 16 }, (_, at) => at);

/** Swizzles look up 16 codes in a round. No escaped byte is an escape, as UTF-8 has no byte 255. */
export const sumLengths = routine(
  'sum_lengths',
  ['from', 'end', 'table', 'inCharacters'],
  (code, [from, end, table, inCharacters]) => {
    const lanes = (...values: number[]) => Vec.constant(8, values);
    const uncounted = code.let('uncounted', Vec.splat(8, select(inCharacters, i32(-64), i32(-128))));
    const [sum, escapes] = [code.variable('sum', i32(0)), code.variable('escapes', lanes(0))];
    code.for('at', from, end, 16, (at) => {
      const codes = code.let('codes', memory.vec(8, at).value);
      const earlier = code.let('earlier', escapes);
      escapes.set(codes.eq(lanes(ESCAPE)));
      const isEscaped = earlier.shuffle(
        escapes,
        PLACES.map((place) => place + 15),
      );
      const [index, sixteen] = [code.variable('index', codes.and(lanes(127))), code.let('sixteen', lanes(16))];
      const pairs = code.variable('pairs', lanes(0));
      for (let offset = 0; offset < LENGTH_TABLE_BYTES; offset += 16) {
        pairs.set(pairs.or(memory.vec(8, table, offset).value.swizzle(index)));
        index.set(index.sub(sixteen));
      }
      const ofSymbols = codes.lt(lanes(0)).choose(pairs.as(16).shrU(4).as(8), pairs).and(lanes(15));
      const lengths = isEscaped.choose(lanes(1).andNot(codes.lt(uncounted)), ofSymbols);
      const wanted = code.let('wanted', lengths.and(lanes(...PLACES).lt(Vec.splat(8, end.sub(at).min(16)))).as(64));
      // The product has the sum of all bytes in its top one.
      const halves = (wanted.lane(0) as I64).add(wanted.lane(1) as I64);
      sum.set(sum.add(halves.mul(0x0101_0101_0101_0101n).shrU(56).to(32)));
    });
    return sum;
  },
);

/** Decodes the start of a text: at least so many bytes, if it has them. It writes up to 16 more. Returns the end. */
export const expandPrefix = routine(
  'expand_prefix',
  ['from', 'end', 'symbols', 'to', 'bytes'],
  (code, [from, end, symbols, to, bytes]) => {
    const [at, out] = [code.variable('at', from), code.variable('out', to)];
    code.while('each_code', at.ltU(end).and(out.sub(to).ltU(bytes)), () => {
      const byte = code.let('code', memory.u8(at).value);
      const expand = () => {
        const symbol = code.address('symbol', symbols.add(byte.mul(SYMBOL.size)));
        code.store(memory.i64(out), memory.i64(symbol).value);
        out.set(out.add(memory.i32(symbol, SYMBOL.length).value));
      };
      code.when(byte.ne(ESCAPE), expand, () => {
        at.set(at.add(1));
        code.store(memory.u8(out), memory.u8(at).value);
        out.set(out.add(1));
      });
      at.set(at.add(1));
    });
    return out;
  },
);
