import type { ColumnEstimates } from '../../../../ir/sources/statistics.ts';
import type { RequestedColumn, SourceColumn } from '../../../../ir/sources/table-source.ts';
import { familyOf } from '../../../../ir/types.ts';
import type { ScanContext } from './chunk-scan.ts';
import { type FileGroup, ParquetColumn } from './column.ts';
import { MergedDictionary } from './merged-dictionary.ts';
import type { ScannedColumn } from './scanned-column.ts';

/** Some columns of some row groups. What is known of each is worked out at its first use. */
export class ColumnSet {
  private readonly described = new Map<number, ParquetColumn>();
  private readonly dictionaries = new Map<number, MergedDictionary | undefined>();

  constructor(
    readonly columns: readonly SourceColumn[],
    readonly groups: readonly FileGroup[],
    readonly context: ScanContext,
  ) {}

  column(index: number): ParquetColumn {
    const column = this.described.get(index) ?? new ParquetColumn(this.columns[index], this.groups);
    this.described.set(index, column);
    return column;
  }

  merged(index: number): MergedDictionary | undefined {
    if (familyOf(this.columns[index].type) === 'text' && !this.dictionaries.has(index))
      this.dictionaries.set(index, MergedDictionary.of(this.column(index), this.groups, this.context.decompressors));
    return this.dictionaries.get(index);
  }

  estimates(index: number): ColumnEstimates {
    const [{ estimates }, dictionary] = [this.column(index), this.merged(index)];
    return dictionary ? { ...estimates, distinct: dictionary.table.values.length } : estimates;
  }

  scanned({ index, coded }: RequestedColumn): ScannedColumn {
    return { column: this.column(index), dictionary: coded ? this.merged(index) : undefined };
  }
}
