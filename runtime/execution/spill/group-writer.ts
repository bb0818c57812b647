import { ParallelBuilder } from '../../../storage/internal/loading/parallel-builder.ts';
import type { LoadThreads } from '../../../storage/internal/loading/row-group-task.ts';
import type { RowGroup } from '../../../storage/internal/segment.ts';
import type { GroupDestination } from '../../../storage/internal/segments/group-builder.ts';
import { type ColumnFeed, GroupAssembler } from '../../../storage/internal/transient/group-assembler.ts';
import type { Rows } from '../../../storage/vectors/vector.ts';
import type { EncodedBatch } from './encoded-batches.ts';

/** Rows on their way to a partition: decoded ones from the interpreter, or those of an encoding sink. */
export type SpillBatch = Rows | EncodedBatch;

/**
 * Has the row groups of all partitions encoded on all threads. They pass through one builder, as if they were one
 * table's, so they share their formats and symbols, and the scans of all partitions share their code.
 */
export class GroupWriter {
  readonly #builder: ParallelBuilder;
  readonly #assemblers = new WeakMap<readonly ColumnFeed[], GroupAssembler>();
  /** The rows of each write. */
  readonly #counts: number[] = [];

  /** The rows under way take at most about `budget` bytes. */
  constructor(
    private readonly destination: GroupDestination,
    threads: LoadThreads,
    budget: number,
  ) {
    this.#builder = new ParallelBuilder(destination, Infinity, threads, budget);
  }

  /** Starts on at most a group of rows that are all decoded, or all from one sink. Returns the number of this write. */
  async write(batches: readonly SpillBatch[]): Promise<number> {
    const builder = this.#builder;
    const encoded = batches.filter((batch) => 'slice' in batch);
    if (encoded.length > 0) {
      const slices = encoded.map(({ slice }) => slice);
      await builder.addTransient(this.#assemblerFor(encoded[0].feeds).assemble(slices, true));
    } else {
      for (const batch of batches) if (!('slice' in batch)) await builder.addBatch(batch);
      builder.endGroup(true);
      await builder.pace();
    }
    return this.#counts.push(batches.reduce((sum, { count }) => sum + count, 0)) - 1;
  }

  /** The groups of each write. Very long texts make several. */
  async finish(): Promise<RowGroup[][]> {
    const groups = await this.#builder.complete();
    let end = 0;
    return this.#counts.map((count) => {
      const start = end;
      for (let rows = 0; rows < count; ) rows += groups[end++].rows;
      return groups.slice(start, end);
    });
  }

  #assemblerFor(feeds: readonly ColumnFeed[]): GroupAssembler {
    const assembler =
      this.#assemblers.get(feeds) ??
      new GroupAssembler(this.destination, feeds, (bytes) => this.#builder.bufferFor(bytes));
    this.#assemblers.set(feeds, assembler);
    return assembler;
  }
}
