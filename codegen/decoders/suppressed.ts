import { nameOf } from '../../ir/formats/defined.ts';
import { pieceTable } from '../../ir/formats/piece-table.ts';
import { MAX_PIECE_ROWS, STRIDE_ROWS } from '../../ir/formats/pieces.ts';
import { type I64, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { routine } from '../wasm/module.ts';
import type { Vec } from '../wasm/vec.ts';
import { addressOf, type Decoder, derivedElement, type FormatNode } from './decoder.ts';
import { COMBINERS } from './modules/piece-combiners.ts';
import { buffered } from './modules/strides.ts';

/** A piece starts where the one before it ends, so a whole stride is decoded at once. */
export function suppressed(part: FormatNode<'suppressed'>): Decoder {
  const { kernel, format, scheme } = part;
  const element = derivedElement(part.element);
  const bytes = element === 'i32' ? 4 : 8;
  const address = addressOf(part);

  const readStride = routine(`read_${nameOf(format.kind)}`, ['from', 'to', 'table'], (code, [from, to, table]) => {
    const [at, out] = [code.variable('at', from), code.variable('out', to)];
    const put = (value: I64): void => {
      if (bytes === 4) code.store(memory.i32(out), value.to(32));
      else code.store(memory.i64(out), value);
      out.set(out.add(bytes));
    };
    const putFour = (values: Vec): void => {
      const vectors = bytes === 4 ? [values] : code.let('four', values).widened('u');
      for (const [i, vector] of vectors.entries()) code.store(memory.vec(32, out, 16 * i), vector);
      out.set(out.add(4 * bytes));
    };
    const end = code.let('end', to.add(STRIDE_ROWS * bytes));
    code.while('each_piece', out.ltU(end), () => COMBINERS[scheme.combiner]({ code, scheme, table, at, put, putFour }));
    return i32(0);
  });

  return buffered(part, {
    rows: STRIDE_ROWS,
    overrun: MAX_PIECE_ROWS,
    element,
    fill(stride, buffer) {
      const from = memory.i32(stride.shl(2).add(address)).value.add(address);
      kernel.call(readStride, from, buffer, kernel.bytes('pieces', pieceTable(scheme)));
    },
  });
}
