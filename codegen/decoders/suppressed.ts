import { nameOf } from '../../ir/formats/defined.ts';
import { pieceTable } from '../../ir/formats/piece-table.ts';
import { MAX_PIECE_ROWS, STRIDE_ROWS } from '../../ir/formats/pieces.ts';
import { Lanes } from '../lanes/lanes.ts';
import { BIT_POSITIONS } from '../lanes/list-routines.ts';
import type { Code } from '../wasm/code.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { routine } from '../wasm/module.ts';
import { bitsOf, type Vec } from '../wasm/vec.ts';
import { addressOf, type Decoder, derivedElement, type FormatNode } from './decoder.ts';
import { COMBINERS } from './modules/piece-combiners.ts';
import { buffered } from './modules/strides.ts';

/** Stores unsigned values in so many bits each. A pair that is narrowed still takes a whole vector's room. */
function storeAs(code: Code, bits: 32 | 64, address: I32, values: Vec): void {
  const vector = code.let('values', values);
  new Lanes([bitsOf(vector.shape) > bits ? vector.narrowed(vector) : vector])
    .widened(code, bits, 'u')
    .store(code, address);
}

/** A piece starts where the one before it ends, so a whole stride is decoded at once. */
export function suppressed(part: FormatNode<'suppressed'>): Decoder {
  const { kernel, format, scheme } = part;
  const element = derivedElement(part.element);
  const bits = element === 'i32' ? 32 : 64;
  const bytes = bits / 8;
  const address = addressOf(part);

  const parameters = ['from', 'to', 'table', 'bitPositions'];
  const readStride = routine(`read_${nameOf(format.kind)}`, parameters, (code, [from, to, table, bitPositions]) => {
    const [at, out] = [code.variable('at', from), code.variable('out', to)];
    const end = code.let('end', to.add(STRIDE_ROWS * bytes));
    const sizeOf = (count: I32 | number) => (typeof count === 'number' ? count * bytes : count.mul(bytes));
    COMBINERS[scheme.combiner]({
      code,
      scheme,
      table,
      bitPositions,
      at,
      bits,
      untilFull(name, step, values) {
        const stop = values
          ? code.let(
              'stop',
              end
                .sub(out)
                .min(values * bytes)
                .add(out),
            )
          : end;
        code.while(name, out.ltU(stop), step);
      },
      write: (values, place = 0) => storeAs(code, bits, out.add(sizeOf(place)), values),
      keep: (count) => out.set(out.add(sizeOf(count))),
    });
    return i32(0);
  });

  return buffered(part, {
    rows: STRIDE_ROWS,
    overrun: MAX_PIECE_ROWS,
    element,
    fill(stride, buffer) {
      const from = memory.i32(stride.shl(2).add(address)).value.add(address);
      const tables = [kernel.bytes('pieces', pieceTable(scheme)), kernel.bytes('bitPositions', BIT_POSITIONS)];
      kernel.call(readStride, from, buffer, ...tables);
    },
  });
}
