import { expected } from '../../../ir/errors.ts';
import type { ValueTable } from '../../../ir/expressions/expression.ts';
import { bare } from '../../../ir/format.ts';
import type { Wait } from '../../../ir/resumable.ts';
import {
  type BorrowedGroup,
  borrow,
  isPrepared,
  type PendingGroup,
  type Pushdown,
  type SourceGroup,
  zoneMapOf,
} from '../../../ir/sources/row-group.ts';
import type { ColumnEstimates, ColumnFacts } from '../../../ir/sources/statistics.ts';
import type { RequestedColumn, TableSource } from '../../../ir/sources/table-source.ts';
import { BlockScope } from '../../memory/block.ts';
import type { Memory } from '../../memory/memory.ts';
import { ConstantColumn, type FileConstants, type FileRun } from './file-constants.ts';

/** The rows of a list of files, in any format, with more columns that are constant in each file. */
export class ExtendedSource implements TableSource {
  readonly name: string;
  readonly columns: TableSource['columns'];
  private readonly added: readonly ConstantColumn[];

  /** `fileRows` counts the rows of each file. It is needed unless the source's groups tell their files. */
  constructor(
    private readonly source: TableSource,
    readonly constants: readonly FileConstants[],
    private readonly fileRows: readonly number[] | undefined,
    private readonly memory: Memory,
  ) {
    this.name = source.name;
    this.columns = [...source.columns, ...constants];
    this.added = constants.map((column) => new ConstantColumn(column));
  }

  get isPaged(): boolean | undefined {
    return this.source.isPaged;
  }

  get isDistant(): boolean | undefined {
    return this.source.isDistant;
  }

  get rowCount(): number {
    return this.source.rowCount;
  }

  get base(): TableSource {
    return this.source;
  }

  get isUncounted(): boolean | undefined {
    return this.source.isUncounted;
  }

  facts(index: number): ColumnFacts {
    return this.addedAt(index)?.facts ?? this.source.facts(index);
  }

  estimates(index: number): ColumnEstimates {
    return this.addedAt(index)?.estimates ?? this.source.estimates(index);
  }

  dictionary(index: number): ValueTable | undefined {
    const added = this.addedAt(index);
    return added ? added.dictionary : this.source.dictionary(index);
  }

  rowGroups(columns: readonly RequestedColumn[]): readonly SourceGroup[] {
    const added = columns.map(({ index, coded }) => (coded ? this.addedAt(index)?.coded : this.addedAt(index)));
    const groups = this.source.rowGroups(columns.filter((_, at) => !added[at]));
    if (!added.some(Boolean)) return groups;
    const nextRuns = this.fileRows && runCutter(this.fileRows);
    return groups.map((group) => {
      const pending = isPrepared(group) ? asPending(group) : group;
      const runs = nextRuns?.(group.rows) ?? [{ file: expected(pending.file, 'file of a group'), rows: group.rows }];
      return this.extended(pending, added, runs);
    });
  }

  private addedAt(index: number): ConstantColumn | undefined {
    return index < this.source.columns.length ? undefined : this.added[index - this.source.columns.length];
  }

  /** `added` has a gap for each column that the group has itself. */
  private extended(
    group: PendingGroup,
    added: readonly (ConstantColumn | undefined)[],
    runs: readonly FileRun[],
  ): PendingGroup {
    let count = 0;
    const ownPlaces = added.map((column) => (column ? -1 : count++));
    const merged = <T>(own: readonly T[], make: (column: ConstantColumn) => T): T[] =>
      added.map((column, at) => (column ? make(column) : own[ownPlaces[at]]));
    const { memory } = this;
    function* prepare({ filters, positions }: Pushdown): Generator<Wait, BorrowedGroup | undefined> {
      const own = [...positions].flatMap(([column, at]) => (added[at] ? [] : [[column, ownPlaces[at]] as const]));
      const borrowed = yield* borrow(group, { filters, positions: new Map(own) });
      if (!borrowed) return undefined;
      const actual = group.seek ? [{ ...runs[0], rows: borrowed.rows }] : runs;
      const blocks = new BlockScope(memory);
      const release = () => {
        blocks.close();
        borrowed.release();
      };
      try {
        return {
          ...borrowed,
          segments: merged(borrowed.segments, (column) => column.segment(actual, blocks)),
          release,
        };
      } catch (error) {
        release();
        throw error;
      }
    }
    const zoneMaps = merged(group.zoneMaps, (column) => column.zoneMap(runs));
    const isForeseen = group.formats && added.every((column) => column?.isExact ?? true);
    const formats = isForeseen ? merged(group.formats, () => bare('constant')) : undefined;
    return { ...group, zoneMaps, formats, prepare };
  }
}

const asPending = (group: Exclude<SourceGroup, PendingGroup>): PendingGroup => ({
  rows: group.rows,
  zoneMaps: group.segments.map(zoneMapOf),
  prepare: async () => ({ ...group, release: () => {} }),
});

/** Tells which files the next so many rows are from. */
function runCutter(fileRows: readonly number[]): (count: number) => FileRun[] {
  let [file, taken] = [0, 0];
  return (count) => {
    const runs: FileRun[] = [];
    for (let left = count; left > 0; ) {
      const rows = Math.min(left, expected(fileRows.at(file), 'file of a row') - taken);
      if (rows > 0) runs.push({ file, rows });
      [file, taken, left] = rows > 0 ? [file, taken + rows, left - rows] : [file + 1, 0, left];
    }
    return runs;
  };
}
