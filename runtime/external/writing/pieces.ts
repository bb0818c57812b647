import type { FileColumn } from '../../../ir/files.ts';
import type { FileGroup } from '../../../storage/external/writing/file-groups.ts';
import type { OutputFormat } from '../../../storage/external/writing/output-format.ts';
import { packColumns } from '../../../storage/external/writing/pack-columns.ts';
import { runWriteTask } from '../../../storage/external/writing/run-task.ts';
import type { FileEncoder, TaskPlan, WriteTask } from '../../../storage/external/writing/task.ts';
import { SharedBuffers } from '../../../storage/internal/loading/shared-buffers.ts';
import { rowCountOf } from '../../../storage/internal/transient/transient-rows.ts';
import { LoadBalancer } from '../../execution/threads/load-balancer.ts';
import type { StatementContext } from '../../statement/context.ts';

/** Some bytes that come next in a file. */
export interface FilePiece {
  readonly file: string;
  readonly chunks: readonly Uint8Array[];
}

/** Fewer values than this are written by the time that a worker has started and warmed up. */
const MIN_SHARED_VALUES = 2 ** 21;

/** Runs one statement's tasks: on this thread at first, and on all once there has been enough work. */
class TaskRunner {
  readonly #buffers = new SharedBuffers();
  #balancer: LoadBalancer<'write'> | undefined;
  #values = 0;

  constructor(
    private readonly columns: readonly FileColumn[],
    private readonly context: StatementContext,
  ) {}

  /** Each thread has one task in hand and one to go on with. */
  get capacity(): number {
    return this.#balancer ? 3 * this.context.files.threads.count : 0;
  }

  /** Starts a task, and returns the way to wait for its bytes. That must be taken in the order of the file. */
  start({ slices }: FileGroup, { product, positions, place }: TaskPlan): () => Promise<Uint8Array[]> {
    const { instance, files, pause } = this.context;
    const rows = rowCountOf(slices);
    this.#values += rows * positions.length;
    if (files.threads.count > 1 && this.#values >= MIN_SHARED_VALUES)
      this.#balancer ??= new LoadBalancer(instance.scheduler.open('write', files.threads.count - 1), pause);
    const picked = positions.map((position) => ({ position, type: this.columns[position].type }));
    const allocate = (bytes: number) => (this.#balancer ? this.#buffers.take(bytes) : new ArrayBuffer(bytes));
    const { columns, buffer } = packColumns(slices, picked, allocate);
    const task: WriteTask = { product, columns, rows };
    const output = this.#balancer?.submit(task);
    return async () => {
      const pieces = (await output?.()) ?? (await runWriteTask(task, pause));
      if (!(buffer instanceof ArrayBuffer)) this.#buffers.giveBack(buffer);
      return place(pieces);
    };
  }

  pause(): Promise<void> {
    return this.#balancer?.pause() ?? this.context.pause();
  }

  close(): void {
    this.#balancer?.close();
  }
}

/** Turns groups of rows into bytes on all threads, and gives those in order. Only a few tasks are ever under way. */
export async function* piecesOf(
  groups: AsyncIterable<FileGroup>,
  format: OutputFormat,
  columns: readonly FileColumn[],
  context: StatementContext,
): AsyncIterable<FilePiece> {
  const runner = new TaskRunner(columns, context);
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
        await context.executing(() => runner.pause());
        yield* leaving(runner.capacity);
      }
    }
    yield* leaving(0);
  } finally {
    runner.close();
  }
}
