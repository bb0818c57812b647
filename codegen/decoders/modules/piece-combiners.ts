import type { SuppressedScheme } from '../../../ir/formats/modules.ts';
import { NO_LANES, PIECE } from '../../../ir/formats/piece-table.ts';
import { piecesOf } from '../../../ir/formats/pieces.ts';
import type { Code, Variable } from '../../wasm/code.ts';
import { type I32, type I64, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import type { Vec } from '../../wasm/vec.ts';

/** Where one piece is read, and where its values go. */
export interface PieceSite {
  readonly code: Code;
  readonly scheme: SuppressedScheme;
  readonly table: I32;
  /** The address of the piece, to be moved past it. */
  readonly at: Variable<I32>;
  put(value: I64): void;
  putFour(values: Vec): void;
}

function descriptorFirst({ code, scheme, table, at, put, putFour }: PieceSite): void {
  const { tokenizer } = scheme;
  const entry = code.let('piece', memory.u8(at).value.mul(PIECE.size).add(table));
  const field = (offset: number): I32 => memory.u8(entry, offset).value;

  function oneByOne(): void {
    const bit = code.variable('bit', field(PIECE.start));
    const take = (width: I32) => {
      const word = memory.i64(at.add(bit.shrU(3))).value.shrU(bit.and(7).to(64));
      put(word.and(i64(1).shl(width.to(64)).sub(1)));
      bit.set(bit.add(width));
    };
    if ('values' in tokenizer) {
      for (let i = 0; i < tokenizer.values; i++) take(code.let('width', field(PIECE.widths + i)));
    } else {
      const width = code.let('width', field(PIECE.widths));
      code.for('value', 0, code.let('count', field(PIECE.count)), 1, () => take(width));
    }
  }

  function inLanes(): void {
    const codes = memory.vec(32, at, piecesOf(scheme)[0].descriptorBits >> 3).value;
    const [picks, factors] = [PIECE.picks, PIECE.factors].map((offset) => memory.vec(32, entry, offset).value);
    putFour(codes.swizzle(picks).mul(factors).shrU(field(PIECE.shift)));
  }

  if ('values' in tokenizer && tokenizer.values === 4) code.when(field(PIECE.shift).ne(NO_LANES), inLanes, oneByOne);
  else oneByOne();
  at.set(at.add(field(PIECE.bytes)));
}

/** The first byte without a flag ends the value. Three steps then close the gaps, in pairs, fours and eights. */
export function flagInEachByte({ code, at, put }: Pick<PieceSite, 'code' | 'at' | 'put'>): void {
  const word = code.let('word', memory.i64(at).value);
  const lastBytes = code.let('lastBytes', word.xor(-1).and(0x8080_8080_8080_8080n));
  const value = code.variable('value', word.and(lastBytes.xor(lastBytes.sub(1))).and(0x7f7f_7f7f_7f7f_7f7fn));
  for (const [step, lower] of [0x00ff_00ff_00ff_00ffn, 0x0000_ffff_0000_ffffn, 0xffff_ffffn].entries()) {
    value.set(value.and(lower).or(value.and(~lower).shrU(2 ** step)));
  }
  put(value);
  at.set(at.add(lastBytes.trailingZeros().to(32).add(1).shrU(3)));
}

/** The combiners of null suppression, by their names in a description. Each emits the reading of one piece. */
export const COMBINERS: Readonly<Record<SuppressedScheme['combiner'], (site: PieceSite) => void>> = {
  number: descriptorFirst,
  unary: descriptorFirst,
  flags: flagInEachByte,
};
