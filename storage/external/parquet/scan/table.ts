import type { ValueTable } from '../../../../ir/expressions/expression.ts';
import type { PendingGroup } from '../../../../ir/sources/row-group.ts';
import type { ColumnEstimates, ColumnFacts } from '../../../../ir/sources/statistics.ts';
import type { ListAccess, RequestedColumn, SourceColumn, TableSource } from '../../../../ir/sources/table-source.ts';
import type { Memory } from '../../../memory/memory.ts';
import { rowsIn } from '../../../row-counts.ts';
import type { Codec } from '../../codecs/codec.ts';
import { loadBytesDecompressor } from '../../codecs/decompress.ts';
import type { ByteSource } from '../../files/byte-source.ts';
import { DecompressionBudget } from '../../files/decompression-budget.ts';
import type { Notify } from '../../files/faults.ts';
import { unionOfColumns } from '../../interchange/append.ts';
import type { ParquetFile } from '../file.ts';
import { withParts } from '../nested/parts.ts';
import type { ScanContext } from './chunk-scan.ts';
import { distrust } from './column.ts';
import { ColumnSet } from './column-set.ts';
import { ParquetElements } from './elements.ts';
import type { BytesDecompressors } from './merged-dictionary.ts';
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
  readonly lists: ListAccess = {
    has: (index) => this.columns[index].isPart === true,
    elements: (lists) => {
      const key = lists.join();
      if (!this.derived.has(key)) this.derived.set(key, ParquetElements.of(this, this.contents, lists));
      return this.derived.get(key);
    },
  };
  private readonly derived = new Map<string, ParquetElements | undefined>();
  private readonly contents: ColumnSet;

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
    const groups = files
      .flatMap(({ file, source }, fileIndex) =>
        file.rowGroups.map(({ rows }, index) => ({ file, source, fileIndex, index, rows })),
      )
      .filter(({ rows, fileIndex, index }) => rows > 0 && (portion?.rowGroups[fileIndex].includes(index) ?? true));
    this.isDistant = files.some(({ source }) => !source.readNow);
    this.rowCount = rowsIn(groups);
    const context: ScanContext = {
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
    this.contents = new ColumnSet(this.columns, groups, context);
  }

  static async of(name: string, files: readonly TableFile[], memory: Memory, portion?: Portion): Promise<ParquetTable> {
    const codecs = codecsOf(files).map(async (codec) => [codec, await loadBytesDecompressor(codec)] as const);
    return new ParquetTable(name, files, memory, new Map(await Promise.all(codecs)), portion);
  }

  /** What a thread must have loaded before it scans the table. */
  get codecs(): string[] {
    return [...this.contents.context.decompressors.keys()];
  }

  facts(index: number): ColumnFacts {
    return this.contents.column(index).facts;
  }

  estimates(index: number): ColumnEstimates {
    return this.contents.estimates(index);
  }

  dictionary(index: number): ValueTable | undefined {
    return this.contents.merged(index)?.table;
  }

  rowGroups(requested: readonly RequestedColumn[]): PendingGroup[] {
    const { contents } = this;
    return new ParquetScan(
      contents.context,
      contents.groups,
      requested.map((column) => contents.scanned(column)),
    ).pendingGroups();
  }

  private tell(news: (reader: TableReader) => void): void {
    for (const reader of this.readers) news(reader);
  }
}

function codecsOf(files: readonly TableFile[]): Codec[] {
  const codecs = new Set(files.flatMap(({ file }) => [...file.codecs]));
  return [...codecs].filter((codec) => codec !== 'UNCOMPRESSED' && codec !== 'LZO');
}
