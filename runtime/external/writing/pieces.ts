import type { FileColumn } from '../../../ir/files.ts';
import type { FileGroup } from '../../../storage/external/writing/file-groups.ts';
import type { OutputFormat } from '../../../storage/external/writing/output-format.ts';
import { packColumns } from '../../../storage/external/writing/pack-columns.ts';
import { runWriteTask } from '../../../storage/external/writing/run-task.ts';
import type { FileEncoder, TaskPlan, WriteTask } from '../../../storage/external/writing/task.ts';
import { SharedBuffers } from '../../../storage/internal/loading/shared-buffers.ts';
import { rowCountOf } from '../../../storage/internal/transient/transient-rows.ts';
import { Workbench } from '../../../storage/kernels/writing.ts';
import type { StatementContext } from '../../statement/context.ts';
import { ScheduledThreads } from '../scheduled-threads.ts';

/** Some bytes that come next in a file. They hold only until the next piece is asked for. */
export interface FilePiece {
  readonly file: string;
  readonly chunks: readonly Uint8Array[];
}

/** Writing a value is about as much work as loading this many bytes. */
const VALUE_BYTES = 6;

/** Runs one statement's tasks: on this thread at first, and on all once there has been enough work. */
class TaskRunner {
  readonly threads: ScheduledThreads<'write'>;
  readonly #shared = new SharedBuffers();
  /** Without workers, each task ends before the next starts, so one buffer serves them all. */
  #own = new ArrayBuffer(0);
  /** The buffer that holds the latest output, and the size of that. */
  #lent: SharedArrayBuffer | undefined;
  #outputBytes = 0;
  #values = 0;

  constructor(
    private readonly columns: readonly FileColumn[],
    private readonly queuedTasks: number,
    private readonly context: StatementContext,
  ) {
    this.threads = new ScheduledThreads('write', context.instance, context.settings.threads, context.pause);
  }

  get #hasWorkers(): boolean {
    return this.threads.expect(VALUE_BYTES * this.#values, this.queuedTasks);
  }

  /** How many tasks may be under way, with those that have ended and wait for their turn. */
  get capacity(): number {
    return this.#hasWorkers ? (this.queuedTasks + 1) * this.threads.count : 0;
  }

  /** Starts a task, and returns the way to wait for its bytes. That must be taken in the order of the file. */
  start({ slices }: FileGroup, { product, positions, place }: TaskPlan): () => Promise<Uint8Array[]> {
    const rows = rowCountOf(slices);
    this.#values += rows * positions.length;
    const picked = positions.map((position) => ({ position, type: this.columns[position].type }));
    const { columns, buffer, bytes } = packColumns(slices, picked, (size) => this.#bufferOf(size + this.#outputBytes));
    const task: WriteTask = { product, columns, rows, room: new Uint8Array(buffer, bytes) };
    const output = this.threads.submit(task);
    return async () => {
      if (this.#lent) this.#shared.giveBack(this.#lent);
      const made = await output();
      // A worker that gave no output in time may still write to the room.
      const room = buffer instanceof ArrayBuffer ? task.room : new Uint8Array();
      this.#lent = made && !(buffer instanceof ArrayBuffer) ? buffer : undefined;
      const pieces = made ?? (await runWriteTask({ ...task, room }, this.context.pause));
      this.#outputBytes = pieces.reduce((sum, piece) => sum + piece.bytes.length, 0);
      return place(pieces);
    };
  }

  close(): void {
    this.threads.release();
    Workbench.shrink();
  }

  #bufferOf(bytes: number): ArrayBufferLike {
    if (this.#hasWorkers) return this.#shared.take(bytes);
    if (this.#own.byteLength < bytes) this.#own = new ArrayBuffer(2 * bytes);
    return this.#own;
  }
}

/** Turns groups of rows into bytes on all threads, and gives those in order. Only a few tasks are ever under way. */
export async function* piecesOf(
  groups: AsyncIterable<FileGroup>,
  format: OutputFormat,
  columns: readonly FileColumn[],
  context: StatementContext,
): AsyncIterable<FilePiece> {
  const runner = new TaskRunner(columns, format.queuedTasks, context);
  const encoders = new Map<string, FileEncoder>();
  const underWay: (() => Promise<FilePiece>)[] = [];
  async function* leaving(staying: number) {
    for (const finish of underWay.splice(0, underWay.length - staying)) yield await context.executing(finish);
  }
  try {
    for await (const group of groups) {
      const { file, slices, isLast } = group;
      const known = encoders.get(file);
      const encoder = known ?? format.newFile();
      encoders.set(file, encoder);
      const plans = slices.length > 0 ? encoder.plan(rowCountOf(slices)) : [undefined];
      for (const [at, plan] of plans.entries()) {
        const body = plan && runner.start(group, plan);
        const start = known || at > 0 ? [] : [encoder.start()];
        underWay.push(async () => {
          const chunks = [...start, ...((await body?.()) ?? [])];
          return { file, chunks: isLast && at === plans.length - 1 ? [...chunks, encoder.end()] : chunks };
        });
        await context.executing(() => runner.threads.pause());
        yield* leaving(runner.capacity);
      }
    }
    yield* leaving(0);
  } finally {
    runner.close();
  }
}
