import { isOutOfMemory } from '../../../ir/errors.ts';
import type { Column } from '../../../ir/expressions/expression.ts';
import { observesOrder } from '../../../ir/plans/aggregation.ts';
import { compute } from '../../../ir/plans/build.ts';
import type { Plan, Query, Relation } from '../../../ir/plans/plan.ts';
import { nodesOf } from '../../../ir/plans/traverse.ts';
import { INTEGER } from '../../../ir/types.ts';
import type { RandomAccessFile } from '../../../storage/internal/file/random-access.ts';
import type { LoadThreads } from '../../../storage/internal/loading/row-group-task.ts';
import type { Table } from '../../../storage/internal/table.ts';
import type { Memory } from '../../../storage/memory/memory.ts';
import { vectorOf } from '../../../storage/vectors/builder.ts';
import type { Rows } from '../../../storage/vectors/vector.ts';
import type { EncodedBatch } from './encoded-batches.ts';
import type { SpillBatch } from './group-writer.ts';
import { PartitionWriter, type Rewindable } from './partitions.ts';
import type { Partitioning, Pieces, Routing, RowWindow, Spiller, SpillInput } from './piece.ts';
import { piecesOf } from './queries.ts';
import { batchBytesIn, inSmallMorsels, type Restraints } from './restraints.ts';
import { ScratchFile } from './scratch-file.ts';

/** What spilling asks of the statement that it serves. */
export interface SpillHost {
  readonly memory: Memory;
  readonly isForced: boolean;
  /** Does a slice of work, after letting the event loop run if that is due. It throws if the query is cancelled. */
  pace<T>(work: () => T | Promise<T>): Promise<T>;
  /** Threads to encode row groups on, until they are released. */
  encodingThreads(): LoadThreads;
  readonly openFile: () => Promise<RandomAccessFile>;
  /** Waits until no other work has its turn. */
  inTurn(work: () => Promise<Rows>): Promise<Rows>;
  /** Whether other queries have held much of the memory that this one lacked. */
  isCrowded(): boolean;
  /** Whether the latest query has run as compiled code. */
  wasCompiled(): boolean;
  /** Hears of each write to the file. */
  readonly wrote: (bytes: number) => void;
  /** Runs an optimised query in memory. */
  batchesOf(query: Query, restraints: Restraints): AsyncIterable<Rows>;
  /** The same through an encoding sink, unless the query is to be interpreted. With `partitions`, its last column picks one. */
  encodedBatchesOf(
    query: Query,
    partitions: number | undefined,
    restraints: Restraints,
  ): Promise<AsyncIterable<EncodedBatch> | undefined>;
}

/** A partition should fill this share of the memory, which leaves room for growing stores and for poor estimates. */
const PARTITION_SHARE = 1 / 4;
/** A partition that proves too large is written again, so even a small input is cut into this many. */
const MIN_PARTS = 8;
/** Each partition gathers a batch before it is written. This many batches take half of the memory. */
const MAX_PARTS = 32;
/** For `spill = always`, which tests use: enough to exercise the routing, and quick. */
const FORCED_PARTS = 3;

/** With more memory than this, the interpreter's own bounds leave it no better off than compiled code. */
const MAX_INTERPRETED_BYTES = 2 ** 30;

const clamp = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most);

/** The rows of an optimised query that does not fit in memory. There is at least one batch. */
export async function* spilledBatches(host: SpillHost, query: Relation, reader?: Rewindable): AsyncIterable<Rows> {
  const evaluation = new Evaluation(host);
  try {
    yield { count: 0, vectors: query.columns.map(({ type }) => vectorOf(type, [])) };
    yield* evaluation.batchesOf(piecesOf(evaluation, query), query.columns, reader, host.batchesOf);
  } finally {
    await evaluation.close();
  }
}

export class Evaluation implements Spiller {
  readonly isForced: boolean;
  readonly #host: SpillHost;
  #file: ScratchFile | undefined;

  constructor(host: SpillHost) {
    this.isForced = host.isForced;
    this.#host = host;
  }

  /** Tries each piece, and divides one that runs out of memory, unless its first rows are beyond recall. */
  async *batchesOf<Batch extends { count: number }>(
    pieces: Pieces,
    columns: readonly Column[],
    reader: Rewindable | undefined,
    run: (query: Query, restraints: Restraints) => AsyncIterable<Batch>,
  ): AsyncIterable<Batch> {
    const small = inSmallMorsels(this.#host.memory, columns);
    for await (const { plan, divide } of pieces) {
      const query = { plan, columns, names: columns.map(({ name }) => name) };
      const rewind = reader?.mark();
      let hasAnswered = false;
      try {
        for await (const rows of run(query, { ...small, threads: mostThreads(plan) })) {
          hasAnswered ||= rows.count > 0;
          yield rows;
        }
      } catch (error) {
        if (!isOutOfMemory(error) || !(divide || this.#mayFitInterpreted(plan)) || (hasAnswered && !rewind))
          throw error;
        rewind?.();
        yield* divide ? this.batchesOf(divide(), columns, reader, run) : run(query, { ...small, interprets: true });
      }
    }
  }

  /**
   * Compiled code holds a long text twice, in its morsel's arena and in a store, and the interpreter only once. A recursion
   * that has filled the memory most likely has no end.
   */
  #mayFitInterpreted(plan: Plan): boolean {
    const isRecursive = [...nodesOf(plan)].some(({ kind }) => kind === 'recursion');
    return this.#host.wasCompiled() && !isRecursive && this.#availableBytes <= MAX_INTERPRETED_BYTES;
  }

  async store(input: SpillInput, window: RowWindow = { start: 0, end: Infinity }): Promise<Table> {
    const [table] = await this.#write(input, input.columns, window);
    return table;
  }

  /** The partition's number is one more column of the query, so either engine computes it with the rest of the row. */
  partition({ plan, columns }: Relation, partitioning: Partitioning): Promise<Table[]> {
    const column = { name: 'partition', type: INTEGER };
    const numbered = compute(plan, [{ column, expr: partitioning.partition }]);
    return this.#write({ plan: numbered, columns: [...columns, column] }, columns, partitioning);
  }

  async #write(input: SpillInput, kept: readonly Column[], routing: Routing): Promise<Table[]> {
    const host = this.#host;
    this.#file ??= new ScratchFile(host.memory, await host.openFile(), host.wrote);
    const threads = host.encodingThreads();
    const pieces = 'pieces' in input ? input.pieces : piecesOf(this, input);
    const partitions = 'parts' in routing ? routing.parts : undefined;
    const batchBytes = batchBytesIn(host.memory) * Math.min(1, MAX_PARTS / (partitions ?? 1));
    const writer = new PartitionWriter(this.#file, kept, routing, batchBytes, threads);
    async function* run(query: Query, restraints: Restraints): AsyncIterable<SpillBatch> {
      yield* (await host.encodedBatchesOf(query, partitions, restraints)) ?? host.batchesOf(query, restraints);
    }
    try {
      for await (const rows of this.batchesOf(pieces, input.columns, writer, run)) {
        await host.pace(() => writer.add(rows));
        if (writer.isComplete) break;
      }
      return await host.pace(() => writer.finish());
    } finally {
      threads.release();
    }
  }

  partsFor(bytes: number): number {
    if (this.isForced) return FORCED_PARTS;
    return clamp(Math.ceil(bytes / (PARTITION_SHARE * this.#availableBytes)), MIN_PARTS, MAX_PARTS);
  }

  async close(): Promise<void> {
    await this.#file?.close();
  }

  get #availableBytes(): number {
    return clamp(this.#host.memory.availableBytes, 1, 2 ** 31);
  }
}

/** A temporary table may stand for a sort, whose order threads would not keep for an aggregate that observes it. */
function mostThreads(plan: Plan): number {
  const isOrdered = [...nodesOf(plan)].some(
    (node) => node.kind === 'aggregate' && node.aggregations.some(observesOrder),
  );
  return isOrdered ? 1 : Infinity;
}
