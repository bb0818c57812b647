import { radixPasses, sortWords } from '../../../../codegen/abi/sort-digits.ts';
import type { RowStore } from '../../../../ir/pipelines/stores.ts';
import { type Phase, rangesOf } from './phases.ts';
import { type RecordRange, StoreState } from './state.ts';

/** The run that is first sorted by itself, while it is in the cache, as a multiple of a morsel's rows. */
const FIRST_RUN = { radix: 4, merged: 1 / 4 };

export class RowState extends StoreState<RowStore> {
  override get isComplete(): boolean {
    const { order, limit = Infinity } = this.store;
    return limit === 0 || (order.length === 0 && this.count >= limit);
  }

  protected prepare(): Iterable<Phase> {
    return this.store.limit === undefined ? this.headStart() : [];
  }

  share(): RowState {
    return new RowState(this.store, this.host, true);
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
    }
  }

  *finish(): Iterable<Phase> {
    yield* this.sort();
    this.trim();
    const numberRows = this.functionFor('number');
    const measureRows = this.functionFor('measure');
    if (numberRows) yield { entry: numberRows, calls: this.morsels, inOrder: true };
    if (measureRows) yield { entry: measureRows, calls: this.morsels.reverse(), inOrder: true };
  }

  /** Sorts back and forth between two buffers, and cuts the outcome to the limit. */
  private *sort(): Iterable<Phase> {
    const radixSort = this.functionFor('radix_sort');
    const mergeRuns = this.functionFor('merge_runs');
    if (!mergeRuns || this.count < 2) return;
    const { size } = this.layout;
    const used = this.get('used');
    const capacity = this.store.limit === undefined ? used : this.get('capacity');
    const { morselRows } = this.host;
    const firstRows = Math.min(this.count, morselRows * FIRST_RUN[radixSort ? 'radix' : 'merged']);
    const doublings = Math.max(1, Math.ceil(Math.log2(firstRows)));
    let [from, to] = [this.get('records'), this.workspace.allocate(capacity)];
    let run = size * 2 ** doublings;
    const calls = rangesOf(used, run).map(([start, end]) => {
      const range = [from + start, to + start, end - start];
      return radixSort ? range : [...range, 0, end - start, size, run / 2];
    });
    yield { entry: radixSort ?? mergeRuns, calls };
    if ((radixSort ? radixPasses(sortWords(this.store)) : doublings) % 2 === 1) [from, to] = [to, from];
    for (; run < used; run *= 2) {
      const slices = this.morselsOf(used);
      yield { entry: mergeRuns, calls: slices.map((slice) => [from, to, used, ...slice, run, run]) };
      [from, to] = [to, from];
    }
    this.workspace.free(to);
    this.set('records', from);
    this.set('capacity', capacity);
    this.set('used', Math.min(used, (this.store.limit ?? Infinity) * size));
  }
}
