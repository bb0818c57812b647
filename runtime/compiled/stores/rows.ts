import type { RowStore } from '../../../ir/pipelines/stores.ts';
import { StoreState } from './state.ts';

/** A stretch of about this size is sorted by itself first, while it is in the cache. */
const CACHED_BYTES = 2 ** 18;

export class RowState extends StoreState<RowStore> {
  override get isComplete(): boolean {
    const { order, limit = Infinity } = this.store;
    return limit === 0 || (order.length === 0 && this.count >= limit);
  }

  /** A top-N makes room by dropping what cannot be among the first N, once that is half of it. */
  override grow(): void {
    const { limit = Infinity } = this.store;
    if (this.count < 2 * limit) super.grow();
    else {
      this.sort();
      this.set('threshold', this.get('records') + (limit - 1) * this.layout.size);
    }
  }

  override finish(): void {
    this.sort();
    super.finish();
  }

  /** Merges runs of 1, 2, 4, … records back and forth between two buffers, and cuts the outcome to the limit. */
  private sort(): void {
    const { merge } = this.host.entries;
    if (!merge || this.count < 2) return;
    const { size } = this.layout;
    const used = this.get('used');
    let buffers = [
      this.get('records'),
      this.workspace.allocate(this.store.limit === undefined ? used : this.get('capacity')),
    ];
    const passes = (start: number, end: number, fromRun: number, toRun: number): number[] => {
      let [from, to] = buffers;
      for (let run = fromRun; run < toRun; run *= 2, [from, to] = [to, from]) {
        this.host.call(merge, from + start, from + end, to + start, run);
      }
      return [from, to];
    };
    const stretch = size * 2 ** Math.max(0, Math.ceil(Math.log2(Math.min(used, CACHED_BYTES) / size)));
    let sorted = buffers;
    for (let start = 0; start < used; start += stretch)
      sorted = passes(start, Math.min(start + stretch, used), size, stretch);
    buffers = sorted;
    const [records, spare] = passes(0, used, stretch, used);
    this.workspace.free(spare);
    this.set('records', records);
    this.set('used', Math.min(used, (this.store.limit ?? Infinity) * size));
  }
}
