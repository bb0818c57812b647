import { SinterError } from '../../ir/errors.ts';
import type { FileFormat, FileReference, ReadOptions } from '../../ir/files.ts';
import type { TableSource } from '../../ir/sources/table-source.ts';
import type { ArrowSource } from '../../storage/external/arrow/read.ts';
import type { ByteSource } from '../../storage/external/files/byte-source.ts';
import { decompressed } from '../../storage/external/files/chunks.ts';
import { DecompressionBudget } from '../../storage/external/files/decompression-budget.ts';
import { detectFormat } from '../../storage/external/files/detect-format.ts';
import { invalidFile } from '../../storage/external/files/faults.ts';
import type { BatchSource } from '../../storage/external/interchange/batches.ts';
import type { TableFile } from '../../storage/external/parquet/scan/table.ts';
import type { LoadThreads } from '../../storage/internal/loading/row-group-task.ts';
import { overlapping } from '../concurrency/overlapping.ts';
import type { QueryProgress } from '../execution/progress.ts';
import type { DataFiles, Platform } from '../platform/platform.ts';
import { checkOptions } from './format-options.ts';
import type { ParquetCache } from './tables/parquet-cache.ts';

/** How far the reading of some files has come. A file whose guessed types prove wrong is read again from its start. */
export interface Progress {
  /** The file that is being read. */
  readonly file: string;
  readonly bytesRead: number;
  readonly totalBytes: number;
}

/** Who is told about a statement while it runs. */
export interface Listeners {
  /** Hears each thing that was assumed about a file, or left out of it. */
  readonly onNotice?: (message: string) => void;
  readonly onProgress?: (progress: Progress) => void;
  /** Hears about ten times a second how far a query has come. */
  readonly onQueryProgress?: (progress: QueryProgress) => void;
}

/** The files of one reference, which all have one format. */
export type OpenFiles =
  | { readonly format: Extract<FileFormat, 'csv' | 'text' | 'json'>; readonly sources: readonly ByteSource[] }
  | {
      readonly format: 'typed';
      readonly sources: readonly BatchSource[];
      readonly parquet?: readonly TableFile[];
      readonly arrow?: readonly ArrowSource[];
    };

/** One statement's way to the host's files. It keeps the notices, reports progress and lets the caller cancel. */
export class FileAccess {
  readonly notices = new Set<string>();
  readonly #found = new Map<string, Promise<ByteSource[]>>();
  /** For a table that stands for files as they are, the way to load them without a scan. */
  readonly loadable = new Map<TableSource, readonly BatchSource[]>();
  #isLoading = false;
  #isQuiet = false;

  /** `host` is absent if SQL may not touch files. */
  constructor(
    private readonly host: Pick<Platform, 'dataFiles'> | undefined,
    private readonly listeners: Listeners,
    readonly throwIfCancelled: () => void,
    readonly threads: LoadThreads,
    private readonly memoryLimit: number,
    readonly parquetCache: ParquetCache,
  ) {}

  get files(): DataFiles {
    if (this.host) return this.host.dataFiles;
    throw new SinterError('ACCESS_DENIED', 'SQL cannot use files: the database was opened with fileAccess: false');
  }

  readonly notify = (message: string): void => {
    if (this.#isQuiet || this.notices.has(message)) return;
    this.notices.add(message);
    this.listeners.onNotice?.(message);
  };

  /** Does some work of which the listeners hear nothing. */
  async quietly<T>(work: () => Promise<T>): Promise<T> {
    this.#isQuiet = true;
    return work().finally(() => {
      this.#isQuiet = false;
    });
  }

  /** The files of a reference. Each path is looked up once, so a statement always sees the same files. */
  async find({ paths, selection }: FileReference): Promise<ByteSource[]> {
    const lookUp = (path: string): Promise<ByteSource[]> => {
      const found = this.#found.get(path) ?? this.files.find(path);
      this.#found.set(path, found);
      return found;
    };
    const sources = (await overlapping(paths, lookUp)).flat();
    return selection?.files.map((at) => sources[at]) ?? sources;
  }

  async open(reference: FileReference): Promise<OpenFiles> {
    const { patterns, options } = reference;
    const sources = this.#watched(await this.find(reference));
    const formatOf = async (source: ByteSource) =>
      options.format ?? (this.parquetCache.fileOf(source) ? 'parquet' : detectFormat(source));
    const formats = await overlapping(sources, formatOf);
    const [format, other] = new Set(formats);
    if (other) {
      const { name } = sources[formats.indexOf(other)];
      throw invalidFile(patterns.join(', '), `some of the files are ${format}, and some ${other}, such as ${name}`);
    }
    checkOptions(options, format, sources[0].name);
    if (format !== 'parquet' && format !== 'arrow' && format !== 'xlsx') return { format, sources };
    const allowance = DecompressionBudget.of(sources, this.memoryLimit);
    if (format === 'parquet') return this.#openParquet(sources, options, allowance);
    if (format === 'xlsx') {
      const { openWorkbook } = await import('../../storage/external/xlsx/read.ts');
      const sheets: BatchSource[] = [];
      for (const source of sources)
        sheets.push(await openWorkbook(await decompressed(source, allowance), this.notify, allowance, options));
      return { format: 'typed', sources: sheets };
    }
    const { openArrow } = await import('../../storage/external/arrow/read.ts');
    const typed: ArrowSource[] = [];
    for (const source of sources)
      typed.push(await openArrow(await decompressed(source, allowance), this.notify, allowance));
    return { format: 'typed', sources: typed, arrow: typed };
  }

  /** The way to report that one of some files has been read up to a place. */
  progressIn(sources: readonly ByteSource[]): (file: number, end: number) => void {
    const starts = [0];
    for (const { size } of sources) starts.push(starts[starts.length - 1] + size);
    return (file, end) =>
      this.listeners.onProgress?.({
        file: sources[file].name,
        bytesRead: starts[file] + end,
        totalBytes: starts[sources.length],
      });
  }

  /** Reports what is read during a load as its progress. */
  async loading<T>(load: () => Promise<T>): Promise<T> {
    this.#isLoading = true;
    try {
      return await load();
    } finally {
      this.#isLoading = false;
    }
  }

  async #openParquet(
    sources: readonly ByteSource[],
    options: ReadOptions,
    allowance: DecompressionBudget,
  ): Promise<OpenFiles> {
    const { ParquetFile } = await import('../../storage/external/parquet/file.ts');
    const { ParquetSource } = await import('../../storage/external/parquet/read.ts');
    const { withOptions } = await import('../../storage/external/parquet/options.ts');
    const parquet = await overlapping(sources, async (stored): Promise<TableFile> => {
      const known = this.parquetCache.fileOf(stored);
      const source = known ? stored : await decompressed(stored, allowance);
      return { source, file: withOptions(known ?? (await ParquetFile.open(source)), options) };
    });
    const typed = parquet.map(
      ({ file, source }) => new ParquetSource(file, { source, notify: this.notify, allowance }),
    );
    return { format: 'typed', sources: typed, parquet };
  }

  #watched(sources: readonly ByteSource[]): ByteSource[] {
    const report = this.progressIn(sources);
    return sources.map((source, file) => {
      const { read } = source;
      const watchedRead: ByteSource['read'] = async (offset, length, room) => {
        this.throwIfCancelled();
        const bytes = await read(offset, length, room);
        if (this.#isLoading && !this.#isQuiet) report(file, offset + bytes.length);
        return bytes;
      };
      return { ...source, read: watchedRead };
    });
  }
}
