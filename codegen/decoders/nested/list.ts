import { type Encoded, VECTOR_ROWS } from '../../../ir/formats/encoded.ts';
import { isNestedCoded, type ListCoded, OFFSET_ROWS } from '../../../ir/formats/nested.ts';
import { readCostOf } from '../../../ir/formats/read-cost.ts';
import { numberOf } from '../../lanes/row.ts';
import { asI32, Text } from '../../values/native.ts';
import { allocateText, textIsPassing } from '../../values/text.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { addressOf, type Decoder, type FormatNode } from '../decoder.ts';
import { OUTPUT } from './packed-output.ts';
import { piecePacker } from './pieces.ts';

/** A window doubles while the reads follow each other closely. It has at most so many elements, unless one list has more. */
const MOST = 4 * VECTOR_ROWS;

/** Reads that leave out no more elements than this count as close. */
const CLOSE = 32;

/** Walking past so many entries of a list of rows takes as long as packing an element. */
const ENTRIES_PER_ELEMENT = 8;

/** The fewest elements that are worth a window. Some formats decode a whole stride, or walk a list from its start, to reach one. */
function fewestIn(encoded: Encoded): number {
  if (isNestedCoded(encoded)) {
    const own = encoded.kind === 'list' ? OFFSET_ROWS / ENTRIES_PER_ELEMENT : 1;
    return encoded.children.reduce((most, child) => Math.max(most, fewestIn(child.encoded)), own);
  }
  const entries = 'ends' in encoded && 'runs' in encoded ? (encoded.runs ?? 0) : 0;
  const own = Math.max(Math.ceil(entries / ENTRIES_PER_ELEMENT), readCostOf(encoded, 1, 0).strideRows);
  return Math.min(MOST, 'codes' in encoded && encoded.codes ? Math.max(own, fewestIn(encoded.codes)) : own);
}

/**
 * A whole list is put together from its leaves. The elements from the wanted row's on are packed a *window* at a time,
 * each with its place in the output, so the value of a row is just the bytes between two of those.
 */
export function list(part: FormatNode<'nested'>): Decoder {
  const { kernel, name } = part;
  const { code } = kernel;
  const [offsets, lengths] = [addressOf(part), part.child(0, 'i32')];
  const input = (role: string, read: (list: ListCoded) => number) =>
    kernel.input(`${name}.${role}`, (run) => read(part.encoded(run) as ListCoded));
  const fewestOf = ({ children }: ListCoded) =>
    children.slice(1).reduce((most, { encoded }) => Math.max(most, fewestIn(encoded)), 1);
  const [count, fewest] = [input('elements', (list) => list.count), input('fewest', fewestOf)];
  const most = input('most', (list) => (list.only === undefined ? MOST : 1));
  const [skip, take] = [
    input('skip', ({ only = 0 }) => only),
    input('take', (list) => (list.only === undefined ? list.count : 1)),
  ];
  const cursor = (role: string) => code.inPrologue(() => code.variable(`${name}.${role}`, i32(0)));

  /** Starts a pass that finds the numbers of a row's first wanted element, and of the one after its last. */
  function locator(): (row: I32) => [I32, I32] {
    const readLength = (lengths.stepper ?? lengths.reader)();
    const [next, from, to] = ['row', 'from', 'to'].map(cursor);
    return (row) => {
      const stride = code.let('stride', row.and(-OFFSET_ROWS));
      code.when(stride.gtU(next), () => {
        next.set(stride);
        to.set(memory.i32(stride.divU(OFFSET_ROWS / 4).add(offsets)).value);
      });
      code.while(`${name}:locate`, next.leU(row), () => {
        from.set(to);
        // The padding after the last row may have any length.
        to.set(select(to.eq(count), to, to.add(asI32(readLength({ base: next })))));
        next.set(next.add(1));
      });
      const first = code.let('first', from.add(skip.min(to.sub(from))));
      return [first, code.let('end', first.add(take).min(to))];
    };
  }

  return {
    reader() {
      const locate = locator();
      const pack = kernel.once(part, () => piecePacker(part));
      const output = kernel.scratch(`${name}.output`, OUTPUT.bytes);
      const [first, end, size, places, room, text] = ['first', 'end', 'size', 'places', 'room', 'text'].map((role) =>
        cursor(`window.${role}`),
      );
      const fill = (from: I32, to: I32) => {
        size.set(select(from.leU(end.add(CLOSE)), size.shl(1).min(most).max(fewest), fewest));
        first.set(from);
        end.set(from.add(size).min(count).max(to));
        const bytes = code.let('bytes', end.sub(first).add(1).shl(2));
        code.when(bytes.gtU(room), () => {
          room.set(bytes.shl(1));
          places.set(allocateText(kernel, room));
        });
        // The last window's room serves again, unless something remembers its texts.
        code.when(textIsPassing(kernel).not().or(text.not()), () => {
          for (const field of [OUTPUT.start, OUTPUT.limit]) code.store(memory.i32(output, field), places);
        });
        code.store(memory.i32(output, OUTPUT.next), memory.i32(output, OUTPUT.start).value);
        code.store(memory.i32(places), i32(0));
        pack(first, end, places, output);
        text.set(memory.i32(output, OUTPUT.start).value);
      };
      return (row) => {
        const [from, to] = locate(code.let('row', numberOf(row)));
        code.when(to.gtU(end).or(text.not()), () => fill(from, to));
        const placeOf = (element: I32) => memory.i32(element.sub(first).shl(2).add(places)).value;
        const start = code.let('start', placeOf(from));
        return new Text(code.let(name, start.add(text)), code.let(`${name}.length`, placeOf(to).sub(start)));
      };
    },
  };
}
