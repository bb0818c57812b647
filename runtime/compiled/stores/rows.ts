import type { RowStore } from '../../../ir/pipelines/stores.ts';
import { type Phase, type Piece, StoreState } from './state.ts';

/** A stretch of about this size is sorted by itself first, while it is in the cache. */
const CACHED_BYTES = 2 ** 18;

export class RowState extends StoreState<RowStore> {
  override get isComplete(): boolean {
    const { order, limit = Infinity } = this.store;
    return limit === 0 || (order.length === 0 && this.count >= limit);
  }

  share(): RowState {
    return new RowState(this.store, this.host, true);
  }

  /** The records of a top-N do not stay where they were added. */
  absorb(shares: readonly StoreState[], pieces: readonly Piece[]): Phase[] {
    this.append(this.store.limit === undefined ? pieces : shares.map((share) => share.whole));
    return [];
  }

  /** A top-N makes room by dropping what cannot be among the first N, once that is half of it. */
  override grow(): void {
    const { limit = Infinity } = this.store;
    if (this.count < 2 * limit) super.grow();
    else {
      for (const phase of this.sort()) this.host.runNow(phase);
      this.set('threshold', this.get('records') + (limit - 1) * this.layout.size);
    }
  }

  override *finish(): Iterable<Phase> {
    yield* this.sort();
    yield* super.finish();
  }

  /** Merges runs of 1, 2, 4, … records back and forth between two buffers, and cuts the outcome to the limit. */
  private *sort(): Iterable<Phase> {
    const entry = this.host.entries.sort;
    if (!entry || this.count < 2) return;
    const { size } = this.layout;
    const used = this.get('used');
    const capacity = this.store.limit === undefined ? used : this.get('capacity');
    let [from, to] = [this.get('records'), this.workspace.allocate(capacity)];
    let passes = Math.max(1, Math.ceil(Math.log2(Math.min(used, CACHED_BYTES) / size)));
    for (let run = size; run < used; run *= 2 ** passes, passes = 1) {
      const stretch = run * 2 ** passes;
      const starts = Array.from({ length: Math.ceil(used / stretch) }, (_, at) => at * stretch);
      yield {
        entry,
        calls: starts.map((start) => [from + start, to + start, Math.min(stretch, used - start), run, stretch / 2]),
      };
      if (passes % 2 === 1) [from, to] = [to, from];
    }
    this.workspace.free(to);
    this.set('records', from);
    this.set('capacity', capacity);
    this.set('used', Math.min(used, (this.store.limit ?? Infinity) * size));
  }
}
