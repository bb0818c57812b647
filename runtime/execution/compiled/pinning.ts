import type { PinnedGroup, PinnedSegment } from '../../../codegen/abi/run.ts';
import { scannedAs, translationOf } from '../../../codegen/scan/variant.ts';
import { type Encoded, GROUP_ROWS } from '../../../ir/formats/encoded.ts';
import type { Pinnable } from '../../../ir/formats/pinnable.ts';
import type { ScanColumn, ScanSource } from '../../../ir/pipelines/program.ts';
import type { Range } from '../../../ir/range.ts';
import type { RowGroup, Segment } from '../../../storage/internal/segment.ts';
import { storedTable, type Table } from '../../../storage/internal/table.ts';
import type { QueryState } from './query-state.ts';

/** What a morsel reads besides stores: a block of a table, or constant bytes. */
export type Placed = Pinnable | ArrayBufferView;

/** What one morsel holds in memory until it is released. */
export class Pins {
  readonly placed: Placed[] = [];
  readonly addresses: number[] = [];
  private readonly query: QueryState;

  constructor(query: QueryState) {
    this.query = query;
  }

  /** The size of the blocks that it holds. */
  get bytes(): number {
    return this.placed.reduce((sum, content) => sum + (ArrayBuffer.isView(content) ? 0 : content.size), 0);
  }

  place(content: Placed): number {
    const address = ArrayBuffer.isView(content) ? this.query.shared(content) : content.pin();
    this.placed.push(content);
    this.addresses.push(address);
    return address;
  }

  release(): void {
    for (const content of this.placed) if (!ArrayBuffer.isView(content)) content.unpin();
    this.placed.length = 0;
    this.addresses.length = 0;
  }
}

/** The bounds of a coded column, in the table's codes. */
function codeRange(
  { encoded, nullCount, rows }: Segment,
  translation: Int32Array | undefined,
  column: ScanColumn,
): Range | undefined {
  if (nullCount === rows || encoded.kind !== 'dict') return undefined;
  if (!translation) return column.column.domain?.range;
  return { min: BigInt(translation[0]), max: BigInt(translation[translation.length - 1]) };
}

class SegmentPins implements PinnedSegment {
  readonly encoded: Encoded;
  readonly range: Range | undefined;
  private readonly pins: Pins;
  private readonly segment: Segment;
  private readonly translation: Int32Array | undefined;
  private start = 0;

  constructor(pins: Pins, table: Table, group: RowGroup, column: ScanColumn) {
    this.pins = pins;
    this.segment = group.segments[column.index];
    this.translation = translationOf(table, group, column);
    this.encoded = scannedAs(table, group, column);
    this.range = column.coded ? codeRange(this.segment, this.translation, column) : this.segment.range;
  }

  get bytes(): number {
    return this.segment.block.size;
  }

  address(): number {
    this.start ||= this.pins.place(this.segment.block);
    return this.start;
  }

  validity(): number | undefined {
    const { validity } = this.segment;
    return validity === undefined ? undefined : this.address() + validity;
  }

  dictionary(): number {
    const { translation, segment } = this;
    if (translation) return this.pins.place(translation);
    return 'dictionary' in segment.encoded ? this.pins.place(segment.encoded.dictionary.block) : 0;
  }
}

/** A row group as a scan's code sees it. A block is pinned when its address is first asked for, and not before. */
export function pinnedGroup(scan: ScanSource, index: number, pins: Pins): PinnedGroup {
  const table = storedTable(scan.table);
  const group = table.groups[index];
  return {
    known: new Map(),
    firstRowId: index * GROUP_ROWS,
    columns: scan.columns.map((column) => new SegmentPins(pins, table, group, column)),
    live: () => group.live && pins.place(group.live),
    place: (content) => pins.place(content),
  };
}
