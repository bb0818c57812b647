import { SinterError } from '../../ir/errors.ts';
import type { FileFormat, FileReference } from '../../ir/files.ts';
import type { BatchSource } from '../../storage/external/interchange/batches.ts';
import { DecompressionBudget } from '../../storage/external/interchange/decompression-budget.ts';
import { detectFormat } from '../../storage/external/interchange/format.ts';
import { type ByteSource, decompressed, invalidFile } from '../../storage/external/interchange/source.ts';
import type { LoadThreads } from '../../storage/internal/loading/row-group-task.ts';
import type { DataFiles, Platform } from '../platform/platform.ts';
import { checkOptions } from './format-options.ts';

/** How far the reading of some files has come. A file whose guessed types prove wrong is read again from its start. */
export interface Progress {
  /** The file that is being read. */
  readonly file: string;
  readonly bytesRead: number;
  readonly totalBytes: number;
}

/** Who is told about a statement's files. */
export interface Listeners {
  /** Hears each thing that was assumed about a file, or left out of it. */
  readonly onNotice?: (message: string) => void;
  readonly onProgress?: (progress: Progress) => void;
}

/** The files of one reference, which all have one format. */
export type OpenFiles =
  | { readonly format: Extract<FileFormat, 'csv' | 'text' | 'json'>; readonly sources: readonly ByteSource[] }
  | { readonly format: 'typed'; readonly sources: readonly BatchSource[] };

/** One statement's way to the host's files. It keeps the notices, reports progress and lets the caller cancel. */
export class FileAccess {
  readonly notices = new Set<string>();
  #isLoading = false;

  /** `host` is absent if SQL may not touch files. */
  constructor(
    private readonly host: Pick<Platform, 'dataFiles'> | undefined,
    private readonly listeners: Listeners,
    readonly throwIfCancelled: () => void,
    readonly threads: LoadThreads,
    private readonly memoryLimit: number,
  ) {}

  get files(): DataFiles {
    if (this.host) return this.host.dataFiles;
    throw new SinterError('ACCESS_DENIED', 'SQL cannot use files: the database was opened with fileAccess: false');
  }

  readonly notify = (message: string): void => {
    if (this.notices.has(message)) return;
    this.notices.add(message);
    this.listeners.onNotice?.(message);
  };

  async open({ paths, patterns, options }: FileReference): Promise<OpenFiles> {
    const found: ByteSource[] = [];
    for (const path of paths) found.push(...(await this.files.find(path)));
    const sources = this.#watched(found);
    const formats = new Set<FileFormat>();
    for (const source of sources) formats.add(options.format ?? (await detectFormat(source)));
    const [format, other] = formats;
    if (other) throw invalidFile(patterns.join(', '), `some of the files are ${format}, and some ${other}`);
    checkOptions(options, format, sources[0].name);
    if (format !== 'parquet' && format !== 'arrow') return { format, sources };
    const open =
      format === 'parquet'
        ? (await import('../../storage/external/parquet/read.ts')).openParquet
        : (await import('../../storage/external/arrow/read.ts')).openArrow;
    const typed: BatchSource[] = [];
    const allowance = DecompressionBudget.of(sources, this.memoryLimit);
    for (const source of sources) typed.push(await open(await decompressed(source, allowance), this.notify, allowance));
    return { format: 'typed', sources: typed };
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

  #watched(sources: readonly ByteSource[]): ByteSource[] {
    const totalBytes = sources.reduce((sum, { size }) => sum + size, 0);
    let end = 0;
    return sources.map((source) => {
      const { name, size, read } = source;
      const start = end;
      end += size;
      const watchedRead: ByteSource['read'] = async (offset, length, room) => {
        this.throwIfCancelled();
        const bytes = await read(offset, length, room);
        if (this.#isLoading)
          this.listeners.onProgress?.({ file: name, bytesRead: start + offset + bytes.length, totalBytes });
        return bytes;
      };
      return { ...source, read: watchedRead };
    });
  }
}
