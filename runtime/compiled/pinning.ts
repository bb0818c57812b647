import type { PinnedGroup, PinnedSegment } from '../../codegen/abi/run.ts';
import { scannedAs, translationOf } from '../../codegen/scan/variant.ts';
import type { ScanColumn, ScanSource } from '../../ir/pipelines/program.ts';
import type { Range } from '../../ir/range.ts';
import type { Block } from '../../storage/block.ts';
import { GROUP_ROWS } from '../../storage/encodings/encoded.ts';
import type { Segment } from '../../storage/segment.ts';
import { storedTable } from '../../storage/table.ts';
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

/** A row group as a scan's code sees it. A block is pinned when its address is first asked for, and not before. */
export class GroupPins implements PinnedGroup {
  readonly firstRowId: number;
  readonly columns: readonly PinnedSegment[];
  private readonly liveBlock: Block | undefined;
  private readonly pinned: Block[] = [];

  constructor(query: QueryState, scan: ScanSource, index: number) {
    const table = storedTable(scan.table);
    const group = table.groups[index];
    this.firstRowId = index * GROUP_ROWS;
    this.liveBlock = group.live;
    this.columns = scan.columns.map((column) => {
      const segment = group.segments[column.index];
      const { block, encoded, validity } = segment;
      const translation = translationOf(table, group, column);
      return {
        encoded: scannedAs(table, group, column),
        range: column.coded ? codeRange(segment, translation, column) : segment.range,
        address: () => this.pin(block),
        validity: () => (validity === undefined ? undefined : this.pin(block) + validity),
        dictionary: () => {
          if (translation) return query.bytes(translation, () => translation);
          return 'dictionary' in encoded ? this.pin(encoded.dictionary.block) : 0;
        },
      };
    });
  }

  live(): number | undefined {
    return this.liveBlock && this.pin(this.liveBlock);
  }

  release(): void {
    for (const block of this.pinned.splice(0)) block.unpin();
  }

  private pin(block: Block): number {
    const address = block.pin();
    this.pinned.push(block);
    return address;
  }
}
