import type { FileColumn } from '../../../../ir/files.ts';
import type { SharedBuffers } from '../../../internal/loading/shared-buffers.ts';
import { SAMPLE_BYTES, type TextFile } from '../text-file.ts';
import type { TextTable } from '../text-table.ts';
import { type PlainGroup, PlainGroupSink } from './plain-groups.ts';
import { feedSplit, type Split, type SplitReader, splitsOf } from './split-reader.ts';
import { type Premises, premisesOf, type SplitOutput, type SplitTask } from './split-task.ts';

/** What a scan needs of the runtime's task scheduler. */
export interface SplitThreads {
  /** Counts the main thread too. */
  readonly count: number;
  /** Hears that there are at least so many bytes to read, and tells whether there are workers now. */
  expect(bytes: number): boolean;
  /** Starts a task, and returns the way to wait for its output. */
  submit(task: SplitTask): () => Promise<SplitOutput | undefined>;
  /** Waits for the main thread's own tasks, and gives the event loop a turn if one is due. Throws if cancelled. */
  pause(): Promise<void>;
}

/** How a file is shared out. */
export interface Sharing {
  readonly threads: SplitThreads;
  readonly splitBytes: number;
  readonly parcels: SharedBuffers;
}

/** A worker has two at hand, and the main thread's own may be finished before either. */
const SPLITS_PER_THREAD = 3;

/** How many buffers of a split's size a file is read into by turns. They outlast the splits that lie in them. */
export const roomsFor = ({ count }: SplitThreads): number => (count > 1 ? SPLITS_PER_THREAD * count : 0) + 4;

/** Takes the rows of a file. The reading waits for it, and ends if it throws. */
export interface GroupTaker {
  /** The columns that the groups are to have. */
  readonly wanted: readonly FileColumn[];
  /** Hears that the text table may have learnt something. The groups that depend on it come afterwards. */
  onLesson(delimiter: string | undefined): void;
  /** Hears often how many rows have been read. */
  onProgress(rows: number): void;
  /** The groups hold until it returns. */
  take(groups: readonly PlainGroup[]): Promise<void>;
}

interface QueuedSplit {
  readonly split: Split;
  readonly ahead?: { readonly task: SplitTask; output(): Promise<SplitOutput | undefined> };
}

/**
 * One reading of one file, on all threads. Where a record starts depends on all the quotes before it, and what a value
 * means on all the values before it. So the threads speculate: each split is read as if it began with a record, under
 * the premises that held when it was cut. The main thread takes the outputs in order, and reads a split itself unless
 *
 * - its own reader stands between two records, with those premises, and
 * - the task's reader has ended in the same way.
 *
 * By induction, the rows and the errors are those that one reader alone would have found.
 */
export class FileScan {
  private readonly sink: PlainGroupSink;
  private readonly queue: QueuedSplit[] = [];
  private sharedRows = 0;
  private delimiter: string | undefined;
  private premises: Premises | undefined;

  constructor(
    private readonly file: TextFile,
    private readonly textTable: TextTable,
    private readonly sharing: Sharing,
    private readonly taker: GroupTaker,
  ) {
    this.sink = new PlainGroupSink(textTable, taker.wanted);
    textTable.begin(this.sink);
  }

  get rows(): number {
    return this.sharedRows + this.textTable.rows;
  }

  /** Reads all but the last record, if that has no line end. The splits start small, since a scan may end early. */
  async read(reader: SplitReader, chunks: AsyncIterable<Uint8Array>, delimiter?: string): Promise<void> {
    this.delimiter = delimiter;
    const { queue } = this;
    const { threads, splitBytes, parcels } = this.sharing;
    let size = Math.min(SAMPLE_BYTES, splitBytes);
    const splits = splitsOf(chunks, reader, () => size);
    const retireUntil = async (length: number): Promise<void> => {
      for (const queued of queue.splice(0, queue.length - length)) await this.retire(reader, queued);
    };
    // Even if the file cannot be read further, a fault in an earlier split comes first.
    const next = () => splits.next().catch((error) => retireUntil(0).then(() => Promise.reject(error)));
    try {
      for (let cut = await next(); !cut.done; cut = await next()) {
        this.taker.onProgress(this.rows);
        const premises = this.premises && threads.expect(Infinity) ? this.premises : undefined;
        const task = premises && { premises, split: cut.value.map(portable), parcel: parcels.take(splitBytes) };
        queue.push({ split: cut.value, ahead: task && { task, output: threads.submit(task) } });
        await threads.pause();
        await retireUntil(premises ? SPLITS_PER_THREAD * threads.count : 0);
        size = Math.min(2 * size, splitBytes);
      }
      await retireUntil(0);
    } finally {
      await splits.return(undefined);
    }
  }

  /** Hands on all the rows that the main thread has read. */
  async flush(): Promise<void> {
    if (!this.textTable.isSpoiled) this.sink.endGroup();
    await this.handOn();
  }

  private async handOn(): Promise<void> {
    const groups = this.sink.take();
    this.taker.onLesson(this.delimiter);
    await this.taker.take(groups);
  }

  private async retire(reader: SplitReader, { split, ahead }: QueuedSplit): Promise<void> {
    const { file, textTable, taker } = this;
    const output = ahead && ahead.task.premises.key === this.premises?.key ? await ahead.output() : undefined;
    if (ahead && output) {
      reader.input.line += output.lines;
      for (const [name, count] of Object.entries(output.tallies)) reader.tallies[name] += count;
      for (const { rows } of output.groups) this.sharedRows += rows;
      await taker.take(output.groups);
      // The parcel of a task without an output is not used again, since that task may yet write to it.
      return this.sharing.parcels.giveBack(ahead.task.parcel);
    }
    await feedSplit(reader, split, async () => {
      if (this.sink.hasGroups) await this.handOn();
      await this.sharing.threads.pause();
    });
    await this.flush();
    this.premises = premisesOf(reader, file, textTable, textTable.isSpoiled ? [] : taker.wanted);
  }
}

/** A message would copy all the buffer that a piece lies in, unless that is shared. */
const portable = (piece: Uint8Array): Uint8Array =>
  piece.buffer instanceof ArrayBuffer && piece.length < piece.buffer.byteLength ? new Uint8Array(piece) : piece;
