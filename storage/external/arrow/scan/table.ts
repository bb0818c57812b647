import { foldName, indexOfName } from '../../../../ir/catalog.ts';
import { expected } from '../../../../ir/errors.ts';
import type { ValueTable } from '../../../../ir/expressions/expression.ts';
import type { FileColumn } from '../../../../ir/files.ts';
import { shapeOf } from '../../../../ir/functions/typing/shaped-text.ts';
import { sizeOf } from '../../../../ir/range.ts';
import type { PendingGroup } from '../../../../ir/sources/row-group.ts';
import {
  blindEstimates,
  type ColumnEstimates,
  type ColumnFacts,
  factsOfType,
} from '../../../../ir/sources/statistics.ts';
import type { ListAccess, RequestedColumn, SourceColumn, TableSource } from '../../../../ir/sources/table-source.ts';
import { sameType } from '../../../../ir/types.ts';
import type { Memory } from '../../../memory/memory.ts';
import { missingColumn, unionOfColumns } from '../../interchange/append.ts';
import { type ArrowPart, isSplittable, splitPart } from '../parts.ts';
import type { ArrowSource } from '../read.ts';
import { type ColumnInFile, MergedDictionary } from './dictionary.ts';
import { ArrowElements } from './elements.ts';
import { FileScan, type ScannedColumn } from './file-scan.ts';

/** The NULLs of these are not in a validity of their own. */
const HIDES_NULLS = ['null', 'union', 'runs', 'dictionary'];

/**
 * Arrow files, scanned in place. The buffers of the columns that a scan asks for become plain or dictionary segments a
 * row group at a time, and none is kept. Arrow has no statistics, so little is known in advance.
 */
export class ArrowTable implements TableSource {
  readonly columns: readonly (FileColumn & SourceColumn)[];
  readonly rowCount: number;
  readonly lists: ListAccess = {
    has: (index) => this.partAt(index)?.type.kind === 'list',
    elements: ([index]) => {
      const { files, memory } = this;
      const scans = { files, memory, columnIn: this.columnIn.bind(this), scanOf: this.scanOf.bind(this) };
      return new ArrowElements(this, expected(this.partAt(index), 'list'), scans);
    },
  };
  /** They follow the files' own columns. */
  private readonly parts: ArrowPart[] = [];
  private readonly dictionaries = new Map<number, MergedDictionary | undefined>();
  private readonly nullCounts = new Map<number, number>();

  constructor(
    readonly name: string,
    private readonly files: readonly ArrowSource[],
    private readonly memory: Memory,
    private readonly onRead: (file: number, end: number) => void,
  ) {
    const own = unionOfColumns(files);
    const add = (part: ArrowPart) => own.length + this.parts.push(part) - 1;
    const split = own.map((column) => {
      const [{ name }, type] = [column, shapeOf(column.type)];
      const isAlike = ({ columns, file }: ArrowSource) => {
        const at = indexOfName(columns, name);
        return at >= 0 && sameType(shapeOf(columns[at].type), type) && isSplittable(file.fields[at], type);
      };
      if (type === column.type || !files.every(isAlike)) return column;
      return { ...column, parts: splitPart({ name, type, root: name, path: [], isPart: true }, add) };
    });
    this.columns = [...split, ...this.parts];
    this.rowCount = files.reduce((sum, { rowCount }) => sum + rowCount, 0);
  }

  /** Reads the dictionaries of the columns whose folded names are `referenced`, or else of all. */
  async readDictionaries(referenced: readonly string[] | undefined): Promise<void> {
    for (const [index, { name, isPart }] of this.columns.entries())
      if (!isPart && (referenced?.includes(foldName(name)) ?? true))
        this.dictionaries.set(index, await MergedDictionary.of(this.inFiles(index), this.memory));
  }

  /** A validity is not read where the metadata counts no NULL, so that count is a proof. */
  facts(index: number): ColumnFacts {
    if (this.partAt(index)) return factsOfType(this.columns[index].type);
    const isHidden = ({ file, position }: ColumnInFile) =>
      position >= 0 && HIDES_NULLS.includes(file.file.fields[position].type.kind);
    const mayHideNulls = !this.dictionary(index) && this.inFiles(index).some(isHidden);
    return { ...factsOfType(this.columns[index].type), hasNulls: mayHideNulls || this.nullCount(index) > 0 };
  }

  estimates(index: number): ColumnEstimates {
    const { range } = factsOfType(this.columns[index].type);
    const possible = this.dictionary(index)?.values.length ?? (range ? Number(sizeOf(range)) : Infinity);
    const nullFraction = this.partAt(index) ? 0 : Math.min(1, this.nullCount(index) / Math.max(1, this.rowCount));
    return { ...blindEstimates(Math.min(this.rowCount, possible)), nullFraction };
  }

  dictionary(index: number): ValueTable | undefined {
    return this.dictionaries.get(index)?.table;
  }

  rowGroups(requested: readonly RequestedColumn[]): PendingGroup[] {
    return this.files.flatMap((_, at) =>
      this.scanOf(
        at,
        requested.map((column) => this.columnIn(at, column)),
      ).pendingGroups(at),
    );
  }

  private columnIn(file: number, { index, coded }: RequestedColumn): ScannedColumn {
    const [definition, part] = [this.columns[index], this.partAt(index)];
    const position = indexOfName(this.files[file].columns, part?.root ?? definition.name);
    return { definition, part, position, dictionary: this.dictionaries.get(index), coded };
  }

  private scanOf(at: number, columns: readonly ScannedColumn[]): FileScan {
    const [file, missing] = [this.files[at], columns.find(({ position }) => position < 0)];
    if (missing) file.notify(missingColumn(file.name, missing.definition.name));
    return new FileScan(file, columns, this.memory, (end) => this.onRead(at, end));
  }

  private partAt(index: number): ArrowPart | undefined {
    return this.parts[index - (this.columns.length - this.parts.length)];
  }

  private inFiles(index: number): ColumnInFile[] {
    return this.files.map((file) => ({ file, position: indexOfName(file.columns, this.columns[index].name) }));
  }

  private nullCount(index: number): number {
    const countIn = ({ file, position }: ColumnInFile) =>
      position < 0
        ? file.rowCount
        : file.file.batches.reduce((sum, batch) => sum + batch.column(position).nullCount, 0);
    const count = this.nullCounts.get(index) ?? this.inFiles(index).reduce((sum, column) => sum + countIn(column), 0);
    this.nullCounts.set(index, count);
    return count;
  }
}
