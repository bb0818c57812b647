import { numberOf } from '../lanes/row.ts';
import { asInt, convert, ZERO } from '../values/native.ts';
import { i32 } from '../wasm/int.ts';
import { Vec } from '../wasm/vec.ts';
import { type Decoder, derivedElement, type FormatNode, fullShape, type RowReader } from './decoder.ts';
import { ascending } from './modules/ascending.ts';
import { patched } from './modules/split.ts';

/** A value is its piece's base plus its own code, or plus all the codes up to its own. */
function distances(part: FormatNode<'framed'>): Decoder {
  const { name, format, scheme } = part;
  const { code } = part.kernel;
  const element = derivedElement(part.element);
  const [codes, bases] = [part.part('codes', element), part.part('bases', element)];
  const pieceRows = scheme.tokenizer.values;
  const shift = Math.log2(pieceRows);

  const adding =
    (own: RowReader, base: RowReader): RowReader =>
    (row) =>
      asInt(own(row)).add(asInt(base({ base: row.base.shrU(shift) })));

  /** Equal steps, as in a serial key, need no cursor. */
  const multiplying =
    (step: RowReader, base: RowReader): RowReader =>
    (row) => {
      const number = code.let('row', numberOf(row));
      const start = asInt(base({ base: number.shrU(shift) }));
      return start.add(asInt(step(row)).mul(number.and(pieceRows - 1).to(start.bits)));
    };

  /** A cursor sums the steps from the last row read, or from the start of the piece if that is closer. */
  function summing(step: RowReader, base: RowReader): RowReader {
    const at = code.inPrologue(() => code.variable(`${name}.row`, i32(-1)));
    const sum = code.declare(`${name}.sum`, asInt(ZERO[element]));
    const insistOnOrder = ascending(part);
    return (row) => {
      const wanted = code.let('row', numberOf(row));
      insistOnOrder(wanted);
      code.when(wanted.xor(at).geU(pieceRows), () => {
        at.set(wanted.and(-pieceRows));
        sum.set(asInt(base({ base: wanted.shrU(shift) })));
      });
      code.while(`${name}:delta`, at.ltU(wanted), () => {
        at.set(at.add(1));
        sum.set(sum.add(asInt(step({ base: at }))));
      });
      return code.let(name, sum);
    };
  }

  const isDelta = scheme.parameters === 'previous';
  const combining = isDelta ? (format.parts[0].kind === 'constant' ? multiplying : summing) : adding;
  const codeLanes = isDelta || part.element === 'i128' ? undefined : codes.lanes;
  return {
    reader() {
      const read = combining(codes.reader(), bases.reader());
      return (row) => convert(read(row), part.element);
    },
    lanes:
      codeLanes &&
      ((block, bits) => {
        const lanes = codeLanes(block, fullShape(element, bits));
        const base = asInt(bases.reader()({ base: block.shrU(shift) }));
        const added = code.let(`${name}.base`, Vec.splat(lanes.shape, base.to(lanes.shape === 64 ? 64 : 32)));
        return lanes.map((vector) => vector.add(added));
      }),
  };
}

/** The values that follow from codes, and the exceptions on top if there is a split. */
export const framed = (part: FormatNode<'framed'>): Decoder =>
  part.scheme.split ? patched(part, distances(part)) : distances(part);
