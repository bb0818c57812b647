import type { ValueTable } from '../../../../ir/expressions/expression.ts';
import type { PendingGroup } from '../../../../ir/sources/row-group.ts';
import { type ColumnEstimates, type ColumnFacts, repeatedEstimates } from '../../../../ir/sources/statistics.ts';
import type { RequestedColumn, SourceColumn, TableSource } from '../../../../ir/sources/table-source.ts';
import { elementTypeOf, type MapType, sameType } from '../../../../ir/types.ts';
import { rowsIn } from '../../../row-counts.ts';
import { entryNames } from '../nested/entries.ts';
import type { FileGroup } from './column.ts';
import { ColumnSet } from './column-set.ts';
import { ParentScan } from './parent-scan.ts';
import { ParquetScan } from './scan.ts';

/** A row for each entry of some lists in Parquet files. Their leaves are scanned as flat columns are. */
export class ParquetElements implements TableSource {
  readonly columns: readonly SourceColumn[];
  readonly rowCount: number;
  readonly isPaged = true;
  readonly isDistant: boolean | undefined;
  readonly elementMark: number;
  private readonly firstEntry: number;

  /** The last two columns of `entries` are the levels. */
  private constructor(
    readonly name: string,
    readonly derivedFrom: TableSource,
    private readonly parents: ColumnSet,
    private readonly entries: ColumnSet,
  ) {
    this.columns = [...derivedFrom.columns, ...entries.columns];
    this.rowCount = rowsIn(entries.groups);
    this.isDistant = derivedFrom.isDistant;
    this.firstEntry = derivedFrom.columns.length;
    this.elementMark = this.columns.length - 2;
  }

  /** There is none unless every file has the entries, in the table's types. */
  static of(table: TableSource, parents: ColumnSet, lists: readonly number[]): ParquetElements | undefined {
    const [first] = parents.groups;
    const [{ name, type }, names] = [table.columns[lists[0]], lists.map((at) => entryNames(table.columns[at].name))];
    const isMap = type.kind === 'map';
    const { isElement, continuesRow, values } = names[0];
    const wanted = [...(isMap ? values : names.map((each) => each.values[0])), isElement, continuesRow];
    if (!first || wanted.some((each) => first.file.positionOf(each) < 0)) return undefined;
    const columns: SourceColumn[] = wanted.map((each) => first.file.columnAt(first.file.positionOf(each)));
    const groups = parents.groups.flatMap((group) => ofEntries(group, columns) ?? []);
    if (groups.length < parents.groups.length) return undefined;
    const fields = [1, 2].map((nth) => table.columns.length + nth);
    if (isMap) columns.unshift({ name: `${name}[]`, type: elementTypeOf(type as MapType), parts: { fields } });
    const entries = new ColumnSet(columns, groups, parents.context);
    return new ParquetElements(`${table.name}.${name}`, table, parents, entries);
  }

  facts(index: number): ColumnFacts {
    return index < this.firstEntry
      ? this.parents.column(index).facts
      : this.entries.column(index - this.firstEntry).facts;
  }

  estimates(index: number): ColumnEstimates {
    const { firstEntry } = this;
    return index < firstEntry
      ? repeatedEstimates(this.parents.estimates(index))
      : this.entries.estimates(index - firstEntry);
  }

  dictionary(index: number): ValueTable | undefined {
    return (index < this.firstEntry ? this.parents.merged(index) : this.entries.merged(index - this.firstEntry))?.table;
  }

  rowGroups(requested: readonly RequestedColumn[]): PendingGroup[] {
    const { entries, parents, firstEntry } = this;
    const isParent = requested.map(({ index }) => index < firstEntry);
    const own = requested.flatMap((each, at) =>
      isParent[at] ? [] : entries.scanned({ ...each, index: each.index - firstEntry }),
    );
    const repeated = requested.flatMap((each, at) => (isParent[at] ? parents.scanned(each) : []));
    if (repeated.length === 0) return new ParquetScan(entries.context, entries.groups, own, []).pendingGroups();
    const repetitions = entries.scanned({ index: entries.columns.length - 1, coded: false });
    const scan = new ParquetScan(entries.context, entries.groups, [...own, repetitions], repeated);
    return new ParentScan(scan, parents, repeated, isParent).pendingGroups();
  }
}

/** A row group with its entries for rows, if all the columns have equally many. */
function ofEntries(group: FileGroup, columns: readonly SourceColumn[]): FileGroup | undefined {
  const { file, index } = group;
  const counts = columns.map(({ name, type }) => {
    const position = file.positionOf(name);
    return position >= 0 && sameType(file.columnAt(position).type, type) ? file.chunk(index, position).valueCount : -1;
  });
  return counts.every((count) => count === counts[0] && count >= group.rows)
    ? { ...group, rows: counts[0] }
    : undefined;
}
