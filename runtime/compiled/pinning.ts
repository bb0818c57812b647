import type { PinnedGroup, PinnedSegment } from '../../codegen/abi/run.ts';
import { scannedAs, translationOf } from '../../codegen/scan/variant.ts';
import type { ScanColumn, ScanSource } from '../../ir/pipelines/program.ts';
import type { Range } from '../../ir/range.ts';
import type { Block } from '../../storage/block.ts';
import { type Encoded, GROUP_ROWS } from '../../storage/encodings/encoded.ts';
import type { RowGroup, Segment } from '../../storage/segment.ts';
import { storedTable, type Table } from '../../storage/table.ts';
import type { QueryState } from './query-state.ts';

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
  private readonly pins: GroupPins;
  private readonly segment: Segment;
  private readonly translation: Int32Array | undefined;
  private start = 0;

  constructor(pins: GroupPins, table: Table, group: RowGroup, column: ScanColumn) {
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
    this.start ||= this.pins.pin(this.segment.block);
    return this.start;
  }

  validity(): number | undefined {
    const { validity } = this.segment;
    return validity === undefined ? undefined : this.address() + validity;
  }

  dictionary(): number {
    const { translation, segment } = this;
    if (translation) return this.pins.query.bytes(translation, () => translation);
    return 'dictionary' in segment.encoded ? this.pins.pin(segment.encoded.dictionary.block) : 0;
  }
}

/** A row group as a scan's code sees it. A block is pinned when its address is first asked for, and not before. */
export class GroupPins implements PinnedGroup {
  readonly known = new Map();
  readonly query: QueryState;
  readonly firstRowId: number;
  readonly columns: readonly PinnedSegment[];
  private readonly liveBlock: Block | undefined;
  private readonly pinned: Block[] = [];

  constructor(query: QueryState, scan: ScanSource, index: number) {
    const table = storedTable(scan.table);
    const group = table.groups[index];
    this.query = query;
    this.firstRowId = index * GROUP_ROWS;
    this.liveBlock = group.live;
    this.columns = scan.columns.map((column) => new SegmentPins(this, table, group, column));
  }

  live(): number | undefined {
    return this.liveBlock && this.pin(this.liveBlock);
  }

  release(): void {
    for (const block of this.pinned.splice(0)) block.unpin();
  }

  pin(block: Block): number {
    const address = block.pin();
    this.pinned.push(block);
    return address;
  }
}
