import { HEADER, MAX_CLASSED_WIDTH, STRIDE_ENTRY } from '../../../ir/formats/frequency-classes.ts';
import type { Code } from '../../wasm/code.ts';
import type { I32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import type { Vec } from '../../wasm/vec.ts';

/** The codes of one class in a stride. */
export interface ClassCodes {
  /** The class's place, from 0 for the commonest values. */
  readonly rank: I32;
  readonly address: I32;
  readonly count: I32;
  readonly width: I32;
}

/** A class that has a dictionary, and a mark for each of the `reach` rows that it shares with later classes. */
export interface ListedClass extends ClassCodes {
  readonly dictionary: I32;
  readonly marks: I32;
  readonly reach: I32;
}

/** A field of the header, or of one of its arrays. */
export const headerField = (header: I32, name: keyof typeof HEADER, rank?: I32): I32 =>
  memory.u16(rank ? rank.shl(1).add(header) : header, HEADER[name]).value;

/** Visits the classes of a stride from the last to the first, the order in which they can be merged. */
export function eachClass(
  code: Code,
  [header, stride]: readonly I32[],
  visit: { last(codes: ClassCodes): void; listed(codes: ListedClass): void },
): void {
  const entry = code.let('entry', stride.mul(STRIDE_ENTRY.size).add(headerField(header, 'directory')).add(header));
  const at = code.variable('at', memory.i32(entry, STRIDE_ENTRY.end).value.add(header));
  const rank = code.variable('class', headerField(header, 'listed'));
  const reach = code.variable('reach', memory.u16(entry, STRIDE_ENTRY.lastCount).value);
  const stepBack = (name: string, bits: I32): I32 => {
    at.set(at.sub(bits.add(7).shrU(3)));
    return code.let(name, at);
  };
  const lastWidth = code.let('width', headerField(header, 'lastWidth'));
  visit.last({ rank, address: stepBack('codes', reach.mul(lastWidth)), count: reach, width: lastWidth });
  code.while('each_class', rank, () => {
    rank.set(rank.sub(1));
    const count = code.let('count', memory.u16(rank.shl(1).add(entry), STRIDE_ENTRY.counts).value);
    const width = code.let('width', headerField(header, 'widths', rank));
    const dictionary = code.let('dictionary', headerField(header, 'dictionaries', rank).add(header));
    reach.set(reach.add(count));
    const address = stepBack('codes', count.mul(width));
    visit.listed({ rank, address, count, width, dictionary, marks: stepBack('marks', reach), reach });
  });
}

/** For each width: the two bytes in which each of eight codes ends, the byte before those, and the shift as a factor. */
export const UNPACKING = new Uint16Array((MAX_CLASSED_WIDTH + 1) * 24).map((_, at) => {
  const [width, operand, lane] = [Math.floor(at / 24), (at % 24) >> 3, at % 8];
  const end = (lane + 1) * width;
  const byte = (back: number): number => (Math.ceil(end / 8) - back) & 255;
  return [byte(2) | (byte(1) << 8), byte(3) | 0xff00, 2 ** (-end & 7)][operand];
});

/** Up to this width, no code has bits in three bytes. */
export const MAX_TWO_BYTE_WIDTH = 10;

/** Gives the next eight codes, each at the top of a 16-bit lane. It is `atLaneTops` for a width that is not compiled in. */
export function laneTops(code: Code, unpacking: I32, { address, width }: ClassCodes, bytes: 2 | 3): () => Vec {
  const operands = code.let('operands', width.mul(48).add(unpacking));
  const operand = (name: string, offset: number) => code.let(name, memory.vec(16, operands, offset).value);
  const [ends, factors] = [operand('ends', 0), operand('factors', 32)];
  const starts = bytes === 3 ? operand('starts', 16) : undefined;
  const from = code.variable('from', address);
  return () => {
    const packed = code.let('packed', memory.vec(16, from).value);
    from.set(from.add(width));
    const tops = packed.swizzle(ends).mul(factors);
    return starts ? tops.or(packed.swizzle(starts).mul(factors).shrU(8)) : tops;
  };
}
