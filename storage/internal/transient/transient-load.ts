import type { ParallelBuilder } from '../loading/parallel-builder.ts';
import type { GroupDestination } from '../segments/group-builder.ts';
import { type AssembledGroup, type ColumnFeed, GroupAssembler, type Reuse } from './group-assembler.ts';
import { GroupCutter } from './group-cutter.ts';
import { firstRunOf, type TransientSlice } from './transient-rows.ts';

/** Consecutive rows for a table. */
export interface TransientBatch {
  readonly slices: readonly TransientSlice[];
  readonly reuse?: Reuse;
}

/** Makes row groups of what an encoding sink writes, and has them encoded on all threads. */
export class TransientLoad {
  private readonly cutter: GroupCutter;
  private readonly assembler: GroupAssembler;
  private symbolTables = '';

  constructor(
    private readonly builder: ParallelBuilder,
    destination: GroupDestination,
    private readonly feeds: readonly ColumnFeed[],
  ) {
    const inSymbols = new Set(feeds.flatMap(({ position, symbols }) => (symbols ? [position] : [])));
    this.cutter = new GroupCutter(builder.groupRows, inSymbols);
    this.assembler = new GroupAssembler(destination, feeds, (bytes) => builder.bufferFor(bytes));
  }

  /** Takes all that it needs of the slices before it first waits. */
  async add(batches: readonly TransientBatch[]): Promise<void> {
    const requests = batches.flatMap(({ slices, reuse }) => {
      if (reuse) return [...this.rest(), this.assembler.assemble(slices, true, reuse)];
      const ended = this.changesSymbols(slices[0]) && this.cutter.isSubstantial ? this.rest() : [];
      const filled = slices.flatMap((slice) => this.cutter.add(slice));
      return [...ended, ...filled.map((group) => this.assembler.assemble(group, true))];
    });
    this.cutter.detach();
    for (const request of requests) await this.builder.addTransient(request);
  }

  /** Adds the rows that fill no group. */
  async finish(): Promise<void> {
    for (const request of this.rest(true)) await this.builder.addTransient(request);
  }

  private rest(areLast = false): AssembledGroup[] {
    const full = !areLast && this.cutter.isSubstantial;
    const slices = this.cutter.takeRest();
    return slices.length > 0 ? [this.assembler.assemble(slices, full)] : [];
  }

  /** A group whose text is under two symbol tables has to be decoded, so it is better ended where they change. */
  private changesSymbols(slice: TransientSlice): boolean {
    const before = this.symbolTables;
    this.symbolTables = this.feeds.map(({ symbols }) => symbols && firstRunOf(slice, symbols.numbers)).join();
    return this.symbolTables !== before;
  }
}
