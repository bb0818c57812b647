import { type ErrorCode, SinterError } from '../../../ir/errors.ts';
import type { FileReference, FileTable } from '../../../ir/files.ts';
import { Misjudgement } from '../../../ir/sources/misjudgement.ts';
import type { Statement } from '../../../ir/statement.ts';
import { TextFiles, textBytesIn } from '../../../storage/external/text/scan/text-files.ts';
import { TextSource } from '../../../storage/external/text/scan/text-source.ts';
import { SharedBuffers } from '../../../storage/internal/loading/shared-buffers.ts';
import type { StatementContext } from '../../statement/context.ts';
import { loadTextFiles, type OpenText, textInputFor } from '../load.ts';
import { ScheduledThreads } from '../scheduled-threads.ts';
import type { LoadedFiles, OpenedTable } from './opened-table.ts';
import { demandOf } from './text-plans.ts';

/** A split has this many bytes for each row of a morsel, which makes 4 MiB. Less text than two is simply loaded. */
const [SPLIT_BYTES_PER_ROW, MIN_SPLITS] = [64, 2];

/** A scan has buffers for each column on each thread. */
const MAX_COLUMNS = 1000;

/** Files are not loaded by choice if their text would take more than this share of the free memory, or these bytes. */
const [LOADED_SHARE, MAX_LOADED_BYTES] = [1 / 4, 2 ** 30];

/** A statement may fail in these ways only because a type was guessed wrong. */
const TYPE_ERRORS: readonly ErrorCode[] = [
  'UNSUPPORTED',
  'UNDEFINED_FUNCTION',
  'TYPE_MISMATCH',
  'INVALID_QUERY',
  'INVALID_ARGUMENT',
  'INVALID_VALUE',
  'OUT_OF_RANGE',
  'DIVISION_BY_ZERO',
  'FUNCTION_FAILED',
  'TOO_MANY_ROWS',
];

/**
 * CSV or JSON files in the hands of a statement. Their types depend on all their values, so small ones are loaded before
 * it is bound. With large ones it is bound to a guess, and shows no outcome until that is confirmed.
 */
export class OpenedText implements OpenedTable {
  readonly #threads: ScheduledThreads<'split'>;
  /** Absent once the files are to be loaded. */
  #files: TextFiles | undefined;
  #source: TextSource | undefined;
  #loaded: LoadedFiles | undefined;
  /** The types are to hold only for so many rows. */
  #limit = Infinity;
  /** The latest error that the files themselves have caused. */
  #failure: unknown;

  private constructor(
    private readonly opened: OpenText,
    private readonly reference: FileReference,
    private readonly run: StatementContext,
  ) {
    this.#threads = new ScheduledThreads('split', run.instance, run.settings.threads, run.pause);
  }

  static async of(opened: OpenText, reference: FileReference, run: StatementContext): Promise<OpenedText> {
    const text = new OpenedText(opened, reference, run);
    const splitBytes = SPLIT_BYTES_PER_ROW * run.settings.morsel_rows;
    if ((await textBytesIn(opened.sources)) < MIN_SPLITS * splitBytes) return text;
    text.#files = new TextFiles(textInputFor(opened, reference, run.files), {
      threads: text.#threads,
      splitBytes,
      parcels: new SharedBuffers(),
    });
    await text.#files.guess();
    return text;
  }

  async contents(): Promise<FileTable> {
    const { reference, run } = this;
    const files = this.#files;
    if (files?.isMisjudged) {
      this.#source?.close();
      this.#source = undefined;
      await this.#survey(files);
      files.takeUpGuess();
    }
    const { columns = [], readers = [] } = files?.input.textTable ?? {};
    if (files && columns.length > 0 && readers.length <= MAX_COLUMNS) {
      this.#source ??= new TextSource(reference.patterns.join(', '), files, run.instance.memory, this.#watch);
      return { columns, table: this.#source };
    }
    this.#files = undefined;
    this.#loaded ??= await loadTextFiles(this.opened, reference, run.instance.memory, run.files);
    return this.#loaded;
  }

  async fitTo(statement: Statement, readsTypes: boolean): Promise<void> {
    const [files, source] = [this.#files, this.#source];
    if (!files || !source) return;
    const { columns, limit, keepsAll, prefersTable } = demandOf(statement, source);
    const room = Math.min(MAX_LOADED_BYTES, LOADED_SHARE * this.run.instance.memory.availableBytes);
    if (keepsAll || (prefersTable && files.textBytes <= room)) {
      this.#files = undefined;
      throw new Misjudgement(`${source.name} is better loaded`);
    }
    files.restrictTo(readsTypes ? undefined : columns);
    this.#limit = this.reference.list.unionByName ? Infinity : limit;
    // Only a query can be run again, or has nothing to show before its end.
    if (statement.kind === 'query' && this.#limit === Infinity) return;
    const rows = await this.#survey(files);
    source.checkGuess();
    if (rows === undefined) return;
    const advice = 'without LIMIT, later rows may add a column or widen a type';
    this.run.files.notify(`${source.name}: the columns' types come from the first ${rows} rows; ${advice}`);
  }

  async confirm(): Promise<void> {
    if (!this.#files || this.#limit < Infinity) return;
    await this.#survey(this.#files);
    this.#source?.checkGuess();
  }

  async blame(error: unknown): Promise<void> {
    if (!this.#files || error === this.#failure || !(error instanceof SinterError)) return;
    const { format, sources } = this.opened;
    const mayGainColumns = format === 'json' || sources.length > 1 || this.reference.options.nullPadding;
    if (!TYPE_ERRORS.includes(error.code) && !(error.code === 'UNDEFINED_COLUMN' && mayGainColumns)) return;
    this.#files.restrictTo(undefined);
    await this.confirm();
  }

  release(): void {
    this.#source?.close();
    this.#threads.release();
    this.#loaded?.table.release();
  }

  /** Reads what no scan has, as far as the statement depends on it. Tells how many rows that is, unless it is all. */
  #survey(files: TextFiles): Promise<number | undefined> {
    return this.#watch(() => files.survey(this.#limit));
  }

  readonly #watch = <T>(work: () => Promise<T>): Promise<T> =>
    this.run.files.loading(work).catch((error: unknown) => {
      this.#failure = error;
      throw error;
    });
}
