import { DELTA_STRIDE } from '../../storage/encodings/encoded.ts';
import { numberOf } from '../lanes/row.ts';
import { asInt, convert, ZERO } from '../values/native.ts';
import { i32 } from '../wasm/int.ts';
import { type Decoder, derivedElement, type Part, type Reader } from './decoder.ts';

const STRIDE_BITS = Math.log2(DELTA_STRIDE);

/** A cursor sums the deltas from the last row read, or from the nearest anchor if that is closer. */
export function delta(part: Part<'delta'>): Decoder {
  const { name, format } = part;
  const { code } = part.kernel;
  const element = derivedElement(part.element);
  const deltas = part.part('deltas', format.deltas, element, (each) => each.deltas);
  const anchors = part.part('anchors', format.anchors, element, (each) => each.anchors);

  /** Equal steps, as in a serial key, need no cursor. */
  const multiplying =
    (step: Reader, anchor: Reader): Reader =>
    (row) => {
      const base = code.let('row', numberOf(row));
      const start = asInt(anchor({ base: base.shrU(STRIDE_BITS) }));
      return start.add(asInt(step(row)).mul(base.and(DELTA_STRIDE - 1).to(start.bits)));
    };

  function summing(step: Reader, anchor: Reader): Reader {
    const at = code.inPrologue(() => code.variable(`${name}.row`, i32(-1)));
    const sum = code.declare(`${name}.sum`, asInt(ZERO[element]));
    return (row) => {
      const wanted = code.let('row', numberOf(row));
      code.when(wanted.xor(at).geU(DELTA_STRIDE), () => {
        at.set(wanted.and(-DELTA_STRIDE));
        sum.set(asInt(anchor({ base: wanted.shrU(STRIDE_BITS) })));
      });
      code.while(`${name}:delta`, at.ltU(wanted), () => {
        at.set(at.add(1));
        sum.set(sum.add(asInt(step({ base: at }))));
      });
      return code.let(name, sum);
    };
  }

  return {
    reader() {
      const read = (format.deltas.kind === 'constant' ? multiplying : summing)(deltas.reader(), anchors.reader());
      return (row) => convert(read(row), part.element);
    },
  };
}
