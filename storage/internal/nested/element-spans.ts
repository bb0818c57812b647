import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import { type ElementSpan, type ListCoded, OFFSET_ROWS } from '../../../ir/formats/nested.ts';
import type { Pinnable } from '../../../ir/formats/pinnable.ts';
import { bitAt, validityOf } from '../../bitmap.ts';
import { HeapBytes } from '../../memory/heap-bytes.ts';
import type { Memory } from '../../memory/memory.ts';
import { rowAt, rowRange } from '../encodings/selection.ts';
import { childrenOf, type Segment } from '../segment.ts';
import { readNumbers } from '../segments/reader.ts';
import { parentRows } from './repeated.ts';

const knownSpans = new WeakMap<Segment, ElementSpan[]>();

/** For each piece of a segment of lists, the rows that its elements belong to. */
export function spansOf(segment: Segment): ElementSpan[] {
  const known = knownSpans.get(segment);
  if (known) return known;
  const [[lengths, ...pieces], { offset }] = [childrenOf(segment), segment.encoded as ListCoded];
  const some = new Float64Array(OFFSET_ROWS);
  let stride = 0;
  const spans = pieces.map(({ rows: count }, piece): ElementSpan => {
    if (pieces.length === 1) return { lengths, firstRow: 0, skipped: 0, count };
    const first = piece * GROUP_ROWS;
    let skipped = segment.block.read((view) => {
      while (view.getUint32(offset + 4 * (stride + 1), true) <= first) stride++;
      return first - view.getUint32(offset + 4 * stride, true);
    });
    const start = stride * OFFSET_ROWS;
    readNumbers(lengths, rowRange(start, Math.min(OFFSET_ROWS, segment.rows - start)), some);
    let row = 0;
    while (skipped >= some[row]) skipped -= some[row++];
    return { lengths, firstRow: start + row, skipped, count };
  });
  knownSpans.set(segment, spans);
  return spans;
}

interface LiveElements {
  readonly live: Pinnable | undefined;
  readonly liveCount: number;
}

const knownMasks = new WeakMap<ElementSpan, { readonly rows: Pinnable; readonly elements: LiveElements }>();

/** The elements of a span whose rows are not deleted. */
export function liveElements(memory: Memory, span: ElementSpan, rows: Pinnable | undefined): LiveElements {
  if (!rows) return { live: undefined, liveCount: span.count };
  const known = knownMasks.get(span);
  if (known?.rows === rows) return known.elements;
  const [parents, dead] = [parentRows(span, readNumbers), new Uint8Array(span.count)];
  let liveCount = span.count;
  rows.read((view) => {
    for (let i = 0; i < dead.length; i++) if (!bitAt(view, 0, rowAt(parents, i))) liveCount -= ++dead[i];
  });
  const elements = { live: liveCount < span.count ? new HeapBytes(memory, [validityOf(dead)]) : undefined, liveCount };
  knownMasks.set(span, { rows, elements });
  return elements;
}

/** Whether some segments of lists have the same lengths in every row. */
export function areEquallyLong([first, ...others]: readonly Segment[]): boolean {
  if (others.length === 0) return true;
  const lengthsOf = (segment: Segment) => {
    const lengths = new Float64Array(segment.rows);
    readNumbers(childrenOf(segment)[0], rowRange(0, segment.rows), lengths);
    return lengths;
  };
  const own = lengthsOf(first);
  return others.every((other) => lengthsOf(other).every((length, row) => length === own[row]));
}
