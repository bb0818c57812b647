import { expected } from '../../../ir/errors.ts';
import { PADDED_ROWS } from '../../../ir/formats/encoded.ts';
import { BLOCK_ROWS, type ExactShape, type Lanes } from '../../lanes/lanes.ts';
import { numberOf } from '../../lanes/row.ts';
import { asInt, convert, ZERO } from '../../values/native.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { Vec } from '../../wasm/vec.ts';
import { type Decoder, derivedElement, type FormatNode, fullShape, type RowReader } from '../decoder.ts';
import { ascending } from './ascending.ts';
import { prefixSums } from './prefix-sum.ts';
import { buffered, stridesOfBlocks } from './strides.ts';

/** A value is its piece's base plus all the codes up to its own, but for the piece's first, which is a filler. */
export function fromPrevious(part: FormatNode<'framed'>): Decoder {
  const { name, format } = part;
  const { code } = part.kernel;
  const element = derivedElement(part.element);
  const [codes, bases] = [part.part('codes', element), part.part('bases', element)];
  const pieceRows = part.scheme.tokenizer.values;
  const shift = Math.log2(pieceRows);
  const shape = fullShape(element, 32);
  const stepsAt = (block: I32) => expected(codes.lanes, 'lanes of steps')(block, shape);

  /** Equal steps, as in a serial key, need no sum. */
  function multiplying(): RowReader {
    const [step, base] = [codes.reader(), bases.reader()];
    return (row) => {
      const number = code.let('row', numberOf(row));
      const start = asInt(base({ base: number.shrU(shift) }));
      return convert(start.add(asInt(step(row)).mul(number.and(pieceRows - 1).to(start.bits))), part.element);
    };
  }

  /** A cursor sums the steps from the last row read, or from the start of the piece if that is closer. */
  function summing(): RowReader {
    const [step, base] = [codes.reader(), bases.reader()];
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
      return convert(code.let(name, sum), part.element);
    };
  }

  /** In every lane, the total to which a piece's first code adds up to its base. */
  function carryInto(piece: I32): Vec {
    const filler = asInt(codes.reader()({ base: code.let('first', piece.shl(shift)) }));
    return Vec.splat(shape, asInt(bases.reader()({ base: piece })).sub(filler));
  }

  /** The total goes from block to block in a register. Skipped blocks of a piece are summed on the way. */
  function lanes(block: I32, bits: ExactShape): Lanes {
    const latest = code.inPrologue(() => code.variable(`${name}.block`, i32(-1)));
    const [before, after] = ['before', 'after'].map((role) => code.declare(`${name}.${role}`, code.lanes(shape, [0])));
    ascending(part)(block);
    code.when(block.xor(latest).geU(pieceRows), () => {
      latest.set(block.and(-pieceRows).sub(BLOCK_ROWS));
      after.set(carryInto(code.let('piece', block.shrU(shift))));
    });
    return code
      .loop(`${name}:delta`, (again) => {
        code.when(
          latest.ne(block),
          () => {
            latest.set(latest.add(BLOCK_ROWS));
            before.set(after);
          },
          () => after.set(before),
        );
        const totals = prefixSums(code, stepsAt(code.let('block', latest)), after);
        again.jumpIf(latest.ne(block));
        return totals;
      })
      .widened(code, bits);
  }

  // Single rows are read from a whole stride, since summing that in SIMD is quicker than a cursor's way to its middle.
  const strides = codes.lanes && stridesOfBlocks(part, lanes, { rows: PADDED_ROWS, overrun: 0, element });
  const byRow = strides ? { ...buffered(part, strides), stepper: summing } : { reader: summing };
  return {
    ...(format.parts[0].kind === 'constant' ? { reader: multiplying } : byRow),
    lanes: strides && part.element !== 'i128' ? lanes : undefined,
  };
}
