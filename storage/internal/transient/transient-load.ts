import type { ParallelBuilder } from '../loading/parallel-builder.ts';
import type { Segment } from '../segment.ts';
import type { GroupDestination } from '../segments/group-builder.ts';
import { type AssembledGroup, type ColumnFeed, GroupAssembler } from './group-assembler.ts';
import { GroupCutter } from './group-cutter.ts';
import type { TransientSlice } from './transient-rows.ts';

/** Consecutive rows for a table. If they are all of one stored group's, some columns may have its segments, unchanged. */
export interface TransientBatch {
  readonly slices: readonly TransientSlice[];
  readonly untouched?: readonly (Segment | undefined)[];
}

/** Makes row groups of what an encoding sink writes, and has them encoded on all threads. */
export class TransientLoad {
  private readonly cutter: GroupCutter;
  private readonly assembler: GroupAssembler;

  constructor(
    private readonly builder: ParallelBuilder,
    destination: GroupDestination,
    feeds: readonly ColumnFeed[],
  ) {
    const inSymbols = new Set(feeds.flatMap(({ position, symbols }) => (symbols ? [position] : [])));
    this.cutter = new GroupCutter(builder.groupRows, inSymbols);
    this.assembler = new GroupAssembler(destination, feeds, (bytes) => builder.bufferFor(bytes));
  }

  /** Takes all that it needs of the slices before it first waits. */
  async add(batches: readonly TransientBatch[]): Promise<void> {
    const requests = batches.flatMap(({ slices, untouched }) => {
      if (!untouched?.some(Boolean))
        return this.cutter.add(slices).map((group) => this.assembler.assemble(group, true));
      return [...this.rest(), this.assembler.assemble(slices, true, untouched)];
    });
    this.cutter.detach();
    for (const request of requests) await this.builder.addTransient(request);
  }

  /** Adds the rows that fill no group. */
  async finish(): Promise<void> {
    for (const request of this.rest()) await this.builder.addTransient(request);
  }

  private rest(): AssembledGroup[] {
    const slices = this.cutter.takeRest();
    return slices.length > 0 ? [this.assembler.assemble(slices, false)] : [];
  }
}
