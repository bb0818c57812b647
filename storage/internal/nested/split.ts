import type { ColumnDefinition } from '../../../ir/catalog.ts';
import { GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import { type NestedCoded, OFFSET_ROWS } from '../../../ir/formats/nested.ts';
import { HEADER } from '../../../ir/types/nested/packed.ts';
import { elementTypeOf, INTEGER, type ListType, type MapType, partsOf, type SqlType } from '../../../ir/types.ts';
import { validityOf } from '../../bitmap.ts';
import type { BlockScope } from '../../memory/block.ts';
import { elementOfType } from '../encodings/arrangements/plain.ts';
import { integersOf, type Texts } from '../encodings/sequence.ts';
import { childrenOf, modelPieceOf, type Segment } from '../segment.ts';
import type { ColumnValues } from '../segments/column-builder.ts';
import { SegmentTarget } from '../segments/target.ts';
import { ABSENT, endOfElement, isNullAt, leafValues } from './unpack.ts';

/** The encoder of flat columns. */
type Encoder = (column: ColumnDefinition, values: ColumnValues, previous: Segment | undefined) => Segment;

export const isListType = (type: SqlType): type is ListType | MapType => type.kind === 'list' || type.kind === 'map';

/** Takes packed lists apart, down to their leaves, and has each of those encoded as a flat column is. */
export class ListSplitter {
  constructor(
    private readonly name: string,
    private readonly texts: Texts,
    private readonly blocks: BlockScope,
    private readonly encode: Encoder,
  ) {}

  /** The segment for the whole column. */
  split(type: ListType | MapType, nulls: Uint8Array, previous: Segment | undefined): Segment {
    const { count, bounds } = this.texts;
    const firsts = new Int32Array(bounds.subarray(0, count));
    for (let row = 0; row < nulls.length; row++) if (nulls[row]) firsts[row] = ABSENT;
    return this.lists(type, firsts, bounds.subarray(1), previous);
  }

  /** Each list's elements lie from its place in `firsts` up to that in `ends`, or else up to its close. */
  private lists(
    type: ListType | MapType,
    firsts: Int32Array,
    ends: Uint32Array | undefined,
    before?: Segment,
  ): Segment {
    const [{ bytes }, element, rows] = [this.texts, elementTypeOf(type), firsts.length];
    const previous = before?.encoded.kind === 'list' ? before : undefined;
    const [lengths, offsets] = [new Float64Array(rows), new Uint32Array(Math.ceil(rows / OFFSET_ROWS) + 1)];
    const starts = new Int32Array(Math.min(GROUP_ROWS, bytes.length));
    const pieces: Segment[] = [];
    const endPiece = (size: number) =>
      pieces.push(
        this.elements(element, starts.subarray(0, size), pieces.at(-1) ?? (previous && modelPieceOf(previous))),
      );
    let count = 0;
    for (let row = 0; row < rows; row++) {
      if (row % OFFSET_ROWS === 0) offsets[row / OFFSET_ROWS] = count;
      if (firsts[row] === ABSENT) continue;
      const [first, end] = [count, ends ? ends[row] : bytes.length];
      for (let at = firsts[row]; at < end && bytes[at] !== HEADER.close; at = endOfElement(bytes, at)) {
        starts[count++ % GROUP_ROWS] = at;
        if (count % GROUP_ROWS === 0) endPiece(GROUP_ROWS);
      }
      lengths[row] = count - first;
    }
    offsets[offsets.length - 1] = count;
    if (count % GROUP_ROWS > 0) endPiece(count % GROUP_ROWS);
    const absent = absentAmong(firsts);
    const values = { sequence: integersOf(lengths), ...absent };
    const children = [this.flat(INTEGER, values, previous && childrenOf(previous)[0]), ...pieces];
    const target = new SegmentTarget(this.blocks);
    const offset = target.append(offsets);
    return parentOf({ kind: 'list', children, holds: [elementOfType(element)], count, offset }, rows, absent, target);
  }

  private elements(type: SqlType, starts: Int32Array, previous: Segment | undefined): Segment {
    const { bytes } = this.texts;
    if (!isListType(type) && type.kind !== 'struct')
      return this.flat(type, leafValues(bytes, starts, elementOfType(type)), previous);
    const firsts = starts.map((start) => (isNullAt(bytes, start) ? ABSENT : start + 1));
    if (isListType(type)) return this.lists(type, firsts, undefined, previous);
    const children = partsOf(type).map((field, at) => {
      if (at > 0)
        for (let i = 0; i < firsts.length; i++) if (firsts[i] !== ABSENT) firsts[i] = endOfElement(bytes, firsts[i]);
      return this.elements(field, firsts, previous && childrenOf(previous).at(at));
    });
    const encoded = { kind: 'struct', children, holds: partsOf(type).map(elementOfType) } as const;
    const target = new SegmentTarget(this.blocks);
    // A block is never empty.
    target.append(new Uint32Array(1));
    return parentOf(encoded, starts.length, absentAmong(firsts), target);
  }

  private flat(type: SqlType, values: ColumnValues, previous: Segment | undefined): Segment {
    return this.encode({ name: this.name, type, notNull: false }, values, previous);
  }
}

type Nulls = Pick<ColumnValues, 'nulls' | 'nullCount'>;

function absentAmong(places: Int32Array): Nulls {
  const nulls = new Uint8Array(places.includes(ABSENT) ? places.length : 0);
  let nullCount = 0;
  for (let i = 0; i < nulls.length; i++) if (places[i] === ABSENT) nullCount += ++nulls[i];
  return { nulls, nullCount };
}

function parentOf(encoded: NestedCoded, rows: number, { nulls, nullCount }: Nulls, target: SegmentTarget): Segment {
  const validity = nullCount > 0 ? target.append(validityOf(nulls)) : undefined;
  const statistics = { range: undefined, sorted: false, unique: false, sketch: new Uint8Array(0) };
  return { block: target.finish(), encoded, rows, nullCount, validity, ...statistics };
}
