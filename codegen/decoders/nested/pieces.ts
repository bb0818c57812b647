import { expected } from '../../../ir/errors.ts';
import { type Format, type FormatElement, printFormat, spellFormat } from '../../../ir/format.ts';
import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import { ARENA } from '../../../ir/prebuilt/abi.ts';
import { HEADER } from '../../../ir/types/nested/packed.ts';
import { formatOf } from '../../../storage/internal/encodings/registry.ts';
import { type FrameImage, frameOf } from '../../abi/frames.ts';
import type { MorselRun, PinnedSegment, RunTimeValue } from '../../abi/run.ts';
import type { Kernel } from '../../kernel.ts';
import { bitmapInput } from '../../lanes/bitmap-input.ts';
import { bitOf } from '../../lanes/row.ts';
import { pin } from '../../values/native.ts';
import { arenaOf } from '../../values/text.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import type { FormatNode } from '../decoder.ts';
import { PackedOutput } from './packed-output.ts';

// The pieces of one list may differ in format, and each has its own addresses and parameters. So each format has a
// function, and each piece a frame for that. A table leads to both:
//
//   for each piece: the number of its format, and the offset of its frame | the frames

const ENTRY_BYTES = 8;

/** A child, as the function that packs it sees it. */
interface Child {
  readonly kernel: Kernel;
  readonly name: string;
  readonly element: FormatElement;
  readonly segment: RunTimeValue<PinnedSegment>;
}

/** Starts a pass that writes each row of a child as an element. */
function elementWriter(
  part: FormatNode<'nested'>,
  child: Child,
  format: Format,
  out: PackedOutput,
): (row: I32) => void {
  const { kernel, name, segment } = child;
  const validity = bitmapInput(kernel, `${name}.validity`, (run) => segment(run).validity());
  const fields = format.kind === 'struct' ? format.holds : undefined;
  const writers = fields?.map((element, at) => {
    const field = { kernel, name: `${name}.${at + 1}`, element, segment: (run: MorselRun) => segment(run).child(at) };
    return elementWriter(part, field, format.parts[at], out);
  });
  const read = fields ? undefined : part.decoderFor({ ...child, widthsKnown: false }, format).reader();
  const write = (row: I32) => {
    if (read) return out.element(pin(kernel.code, name, read({ base: row })), format.kind === 'list');
    out.byte(HEADER.nested);
    for (const writeField of writers ?? []) writeField(row);
    out.byte(HEADER.close);
  };
  return (row) =>
    kernel.code.when(
      bitOf(validity, { base: row }),
      () => write(row),
      () => out.byte(HEADER.null),
    );
}

/** The function for pieces of one format. It notes where each element ends. */
function packerFor(part: FormatNode<'nested'>, format: Format) {
  const [name, element] = [`${part.name}.element`, expected(part.format.holds, 'element')[0]];
  const parameters = ['from', 'to', 'places', 'output'];
  return part.kernel.framedSubroutine(
    `pack:${printFormat(format)}`,
    parameters,
    (kernel, [from, to, places, output]) => {
      const { code } = kernel;
      const [next, end] = [ARENA.next, ARENA.end].map((field) => memory.i32(arenaOf(kernel), field));
      const [nextBefore, endBefore] = [code.let('next', next.value), code.let('end', end.value)];
      const out = new PackedOutput(kernel, output);
      const write = elementWriter(part, { kernel, name, element, segment: (run) => run.group.columns[0] }, format, out);
      if (element !== 'text') out.expectNumbers(to.sub(from), element);
      code.for('element', from, to, 1, (row) => {
        write(row);
        code.store(memory.i32(row.sub(from).shl(2).add(places), 4), out.size);
      });
      // The room that the leaves were decoded in is given back.
      code.when(out.close().not().and(end.value.eq(endBefore)), () => code.store(next, nextBefore));
    },
  );
}

/** What emits the packing of a list's elements from `first` up to `end`, whichever pieces they lie in. */
export function piecePacker(part: FormatNode<'nested'>): (first: I32, end: I32, places: I32, output: I32) => void {
  const { kernel, name, format, segment, encoded } = part;
  const { code } = kernel;
  const formats = format.parts.slice(1);
  const keys = formats.map((each) => spellFormat(each, 'elements'));
  const packers = formats.map((each) => packerFor(part, each));
  const table = kernel.input(`${name}.pieces`, (run) => {
    const { firstRowId, live, place } = run.group;
    const pieces = encoded(run)
      .children.slice(1)
      .map((piece, at) => {
        const number = keys.indexOf(spellFormat(formatOf(piece.encoded), 'elements'));
        const group = { known: new Map(), firstRowId, live, place, columns: [segment(run).child(1 + at)] };
        return { number, frame: frameOf(packers[number].inputs, { ...run, group }) };
      });
    return place(tableOf(pieces));
  });
  return (first, end, places, output) => {
    const at = code.variable('element', first);
    code.while(`${name}:each_piece`, at.ltU(end), () => {
      const from = code.let('from', at.and(GROUP_ROWS - 1));
      const to = code.let('to', from.add(end.sub(at)).min(GROUP_ROWS));
      const entry = code.let('entry', at.divU(GROUP_ROWS).mul(ENTRY_BYTES).add(table));
      const args = [from, to, code.let('places', at.sub(first).shl(2).add(places)), output];
      for (const [number, { call }] of packers.entries())
        code.when(memory.i32(entry).value.eq(i32(number)), () => call(memory.i32(entry, 4).value.add(table), args));
      at.set(at.add(to.sub(from)));
    });
  };
}

function tableOf(pieces: readonly { readonly number: number; readonly frame: FrameImage }[]): Uint8Array {
  let offset = ENTRY_BYTES * pieces.length;
  const table = new Uint8Array(pieces.reduce((size, { frame }) => size + frame.length, offset + ENTRY_BYTES));
  const entries = new Uint32Array(table.buffer);
  for (const [at, { number, frame }] of pieces.entries()) {
    entries.set([number, offset], 2 * at);
    table.set(frame, offset);
    offset += frame.length;
  }
  return table;
}
