import type { ValueTable } from '../../../../ir/expressions/expression.ts';
import type { PendingGroup } from '../../../../ir/sources/row-group.ts';
import type { ColumnEstimates, ColumnFacts } from '../../../../ir/sources/statistics.ts';
import type { RequestedColumn, SourceColumn, TableSource } from '../../../../ir/sources/table-source.ts';
import { familyOf } from '../../../../ir/types.ts';
import type { Memory } from '../../../memory/memory.ts';
import { type Codec, loadBytesDecompressor } from '../../codecs/decompress.ts';
import { unionOfColumns } from '../../interchange/append.ts';
import { DecompressionBudget } from '../../interchange/decompression-budget.ts';
import type { ByteSource, Notify } from '../../interchange/source.ts';
import type { ParquetFile } from '../file.ts';
import { withParts } from '../nested/parts.ts';
import type { ScanContext } from './chunk-scan.ts';
import { distrust, type FileGroup, ParquetColumn } from './column.ts';
import { type BytesDecompressors, MergedDictionary } from './merged-dictionary.ts';
import { ParquetScan } from './scan.ts';

/** A file, and the way to its bytes. */
export interface TableFile {
  readonly file: ParquetFile;
  readonly source: ByteSource;
}

/** Some row groups of a larger table. */
export interface Portion {
  /** Those of the whole. */
  readonly columns: readonly SourceColumn[];
  /** For each file, the places of those in it. */
  readonly rowGroups: readonly (readonly number[])[];
}

/** A statement that is reading a table. */
export interface TableReader {
  readonly notify: Notify;
  onRead(file: number, end: number): void;
}

/**
 * Parquet files, scanned in place. Their pages become segments a morsel at a time, on the threads that scan them, and
 * none is kept. What the table does keep comes from the footers, but for the merged dictionaries.
 */
export class ParquetTable implements TableSource {
  readonly columns: readonly SourceColumn[];
  readonly rowCount: number;
  readonly isPaged = true;
  readonly isDistant: boolean;
  /** Statements may share a table, so they enter themselves here for as long as they run. */
  readonly readers = new Set<TableReader>();
  /** A scan has found some of its facts false, so a new table must take its place. */
  isMisjudged = false;
  private readonly groups: readonly FileGroup[];
  private readonly described = new Map<number, ParquetColumn>();
  private readonly dictionaries = new Map<number, MergedDictionary | undefined>();
  private readonly context: ScanContext;

  private constructor(
    readonly name: string,
    readonly files: readonly TableFile[],
    memory: Memory,
    decompressors: BytesDecompressors,
    portion?: Portion,
  ) {
    this.columns =
      portion?.columns ??
      withParts(
        unionOfColumns(files.map(({ file }) => file)),
        files.map(({ file }) => file.schema),
      );
    this.groups = files
      .flatMap(({ file, source }, fileIndex) =>
        file.rowGroups.map(({ rows }, index) => ({ file, source, fileIndex, index, rows })),
      )
      .filter(({ rows, fileIndex, index }) => rows > 0 && (portion?.rowGroups[fileIndex].includes(index) ?? true));
    this.isDistant = files.some(({ source }) => !source.readNow);
    this.rowCount = this.groups.reduce((sum, { rows }) => sum + rows, 0);
    this.context = {
      memory,
      decompressors,
      allowance: DecompressionBudget.of(
        files.map(({ source }) => source),
        memory.limit,
      ),
      notify: (message) => this.tell((reader) => reader.notify(message)),
      onRead: ({ fileIndex }, end) => this.tell((reader) => reader.onRead(fileIndex, end)),
      onMisjudgement: (name) => {
        for (const { file } of files) distrust(file, file.positionOf(name));
        this.isMisjudged = true;
      },
    };
  }

  static async of(name: string, files: readonly TableFile[], memory: Memory, portion?: Portion): Promise<ParquetTable> {
    const codecs = codecsOf(files).map(async (codec) => [codec, await loadBytesDecompressor(codec)] as const);
    return new ParquetTable(name, files, memory, new Map(await Promise.all(codecs)), portion);
  }

  /** What a thread must have loaded before it scans the table. */
  get codecs(): string[] {
    return [...this.context.decompressors.keys()];
  }

  facts(index: number): ColumnFacts {
    return this.column(index).facts;
  }

  estimates(index: number): ColumnEstimates {
    const { estimates } = this.column(index);
    const dictionary = this.dictionary(index);
    return dictionary ? { ...estimates, distinct: dictionary.values.length } : estimates;
  }

  dictionary(index: number): ValueTable | undefined {
    return this.merged(index)?.table;
  }

  rowGroups(requested: readonly RequestedColumn[]): PendingGroup[] {
    const columns = requested.map(({ index, coded }) => ({
      column: this.column(index),
      dictionary: coded ? this.merged(index) : undefined,
    }));
    return new ParquetScan(this.context, this.groups, columns).pendingGroups();
  }

  private column(index: number): ParquetColumn {
    const column = this.described.get(index) ?? new ParquetColumn(this.columns[index], this.groups);
    this.described.set(index, column);
    return column;
  }

  private merged(index: number): MergedDictionary | undefined {
    if (familyOf(this.columns[index].type) === 'text' && !this.dictionaries.has(index))
      this.dictionaries.set(index, MergedDictionary.of(this.column(index), this.groups, this.context.decompressors));
    return this.dictionaries.get(index);
  }

  private tell(news: (reader: TableReader) => void): void {
    for (const reader of this.readers) news(reader);
  }
}

function codecsOf(files: readonly TableFile[]): Codec[] {
  const codecs = new Set(files.flatMap(({ file }) => [...file.codecs]));
  return [...codecs].filter((codec) => codec !== 'UNCOMPRESSED' && codec !== 'LZO');
}
