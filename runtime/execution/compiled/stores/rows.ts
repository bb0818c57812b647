import { columnDomain } from '../../../../ir/expressions/domain.ts';
import type { RowStore } from '../../../../ir/pipelines/stores.ts';
import { familyOf } from '../../../../ir/types.ts';
import type { CompiledFunction } from '../linking/modules.ts';
import { numberReader } from '../records/result.ts';
import { type Phase, rangesOf } from './phases.ts';
import { RadixSort } from './radix-sort.ts';
import { indexBits, type RecordRange, StoreState } from './state.ts';

/** The run that a merge sort first sorts by itself, while it is in the cache, as a multiple of a morsel's rows. */
const FIRST_RUN = 1 / 4;

export class RowState extends StoreState<RowStore> {
  /** The first key of the last row that a top-N keeps, as any of its shares has last found it, if that is a number. */
  cutoff: number | bigint | undefined;
  private owner: RowState = this;

  override get isComplete(): boolean {
    const { order, limit = Infinity } = this.store;
    return limit === 0 || (order.length === 0 && this.count >= limit);
  }

  protected prepare(): Iterable<Phase> {
    return this.store.limit === undefined ? this.headStart() : [];
  }

  share(): RowState {
    const share = new RowState(this.store, this.host, true);
    share.owner = this;
    return share;
  }

  /** The records of a top-N do not stay where they were added. */
  absorb(shares: readonly StoreState[], ranges: readonly RecordRange[]): Iterable<Phase> {
    return this.append(this.store.limit === undefined ? ranges : shares.map((share) => share.whole));
  }

  /** A top-N makes room by dropping what cannot be among the first N, once that is half of it. */
  override *grow(): Iterable<Phase> {
    const { limit = Infinity } = this.store;
    if (this.count < 2 * limit) yield* super.grow();
    else {
      yield* this.sort();
      this.set('threshold', this.get('records') + (limit - 1) * this.layout.size);
      this.noteCutoff();
    }
  }

  private noteCutoff(): void {
    const column = this.store.order.at(0)?.column;
    if (!column || this.store.limit === 0 || familyOf(column.type) !== 'exact' || columnDomain(column).nullable) return;
    this.owner.cutoff = numberReader(this.workspace.memory.view, this.layout.field(column))(this.get('threshold'));
  }

  *finish(): Iterable<Phase> {
    yield* this.sort();
    this.trim();
    const numberRows = this.functionFor('number');
    const countPeers = this.functionFor('count_peers');
    if (numberRows) yield { entry: numberRows, calls: this.morsels };
    if (countPeers) yield { entry: countPeers, calls: this.morsels, inOrder: true };
  }

  /** Sorts back and forth between two buffers, and cuts the outcome to the limit. */
  private *sort(): Iterable<Phase> {
    const { order, limit } = this.store;
    if (order.length === 0 || this.count < 2) return;
    const used = this.get('used');
    const capacity = limit === undefined ? used : this.get('capacity');
    const [records, spare] = [this.get('records'), this.workspace.allocate(capacity)];
    const mergeRuns = this.functionFor('merge_runs');
    const [sorted, other] = yield* mergeRuns
      ? this.mergeSort(mergeRuns, records, spare)
      : new RadixSort(this, records, spare).run();
    this.workspace.free(other);
    this.set('records', sorted);
    this.set('capacity', capacity);
    this.set('used', Math.min(used, (limit ?? Infinity) * this.layout.size));
  }

  /** Returns the buffer that holds the sorted records, and then the other. */
  private *mergeSort(entry: CompiledFunction, records: number, spare: number): Generator<Phase, [number, number]> {
    const { size } = this.layout;
    const used = this.get('used');
    const doublings = indexBits(Math.min(this.count, this.host.morselRows * FIRST_RUN));
    let [from, to] = [records, spare];
    let run = size * 2 ** doublings;
    const runs = rangesOf(used, run);
    yield {
      entry,
      calls: runs.map(([start, end]) => [from + start, to + start, end - start, 0, end - start, size, run / 2]),
    };
    if (doublings % 2 === 1) [from, to] = [to, from];
    for (; run < used; run *= 2) {
      yield { entry, calls: this.morselsOf(used).map((slice) => [from, to, used, ...slice, run, run]) };
      [from, to] = [to, from];
    }
    return [from, to];
  }
}
