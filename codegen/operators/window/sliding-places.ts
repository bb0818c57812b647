import { SinterError } from '../../../ir/errors.ts';
import { domainOf } from '../../../ir/expressions/domain.ts';
import type { Column } from '../../../ir/expressions/expression.ts';
import type { RowStore } from '../../../ir/pipelines/stores.ts';
import type { Span } from '../../../ir/plans/window.ts';
import type { Scope } from '../../expressions/scope.ts';
import { asI32 } from '../../values/native.ts';
import type { RecordRef } from '../../values/record.ts';
import { allocateText } from '../../values/text.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { PartitionRange } from './partition.ts';

const MAX_TREE_BYTES = 2 ** 30;

const tooLarge = () =>
  new SinterError('OUT_OF_MEMORY', 'out of memory: a partition is too large for its window function');

/** What a thread keeps from row to row. The borders of each span follow. */
const KEPT = { partition: 0, tree: 4, room: 8, borders: 12 };

/**
 * A tree over the places of a partition, which follows the frame: rows are told to it as they enter and leave.
 * It has a power of two of places, and is all zeros at the start of each partition.
 */
export class SlidingPlaces {
  readonly partition: PartitionRange;
  readonly places: I32;
  readonly tree: I32;
  private readonly kept: I32;

  constructor(
    private readonly scope: Scope,
    store: RowStore,
    private readonly spans: readonly Span[],
    bytesPerPlace: number,
  ) {
    const { kernel } = scope;
    const { code } = kernel;
    this.partition = new PartitionRange(store, scope);
    this.places = code.let('places', i32(1).shl(i32(32).sub(this.partition.size.sub(1).leadingZeros())));
    this.kept = kernel.scratch('places', KEPT.borders + 8 * spans.length);
    const [partition, tree, room] = [KEPT.partition, KEPT.tree, KEPT.room].map((at) => memory.i32(this.kept, at));
    const first = this.partition.at(i32(0)).address;
    code.when(partition.value.ne(first), () => {
      kernel.failWhen(this.places.gtU(Math.floor(MAX_TREE_BYTES / bytesPerPlace)), 'partition_too_large', tooLarge);
      const bytes = code.let('bytes', this.places.mul(bytesPerPlace).add(16));
      code.when(bytes.gtU(room.value), () => {
        code.store(tree, allocateText(kernel, bytes.add(16), store));
        code.store(room, bytes);
      });
      const start = code.let('tree', tree.value);
      code.for('cleared', 0, bytes, 16, (at) => code.store(memory.vec(8, start.add(at)), code.lanes(64, [0, 0])));
      for (const at of spans.keys()) code.store(memory.i64(this.kept, KEPT.borders + 8 * at), i32(0).to(64));
      code.store(partition, first);
    });
    this.tree = code.let('tree', tree.value);
  }

  /** Moves the spans to the current row's. `change` is 1 for a row that enters, and -1 for one that leaves. */
  slide(column: Column, visit: (place: I32, change: I32, position: I32, record: RecordRef) => void): void {
    const { partition, scope } = this;
    const { kernel } = scope;
    const { code } = kernel;
    for (const [at, span] of this.spans.entries()) {
      const start = partition.clamped(span.start, i32(0));
      const end = partition.clamped(span.end, start);
      const cells = [0, 4].map((offset) => memory.i32(this.kept, KEPT.borders + 8 * at + offset));
      const [low, high] = cells.map(({ value }) => code.let('border', value));
      const cross = (from: I32, to: I32, change: number) =>
        code.for('crossing', from, code.let('stop', to), 1, (position) => {
          kernel.countRound();
          const record = partition.at(position);
          const { native, isNull } = record.get(column);
          code.when(isNull?.not() ?? i32(1), () =>
            visit(code.let('place', asI32(native)), i32(change), position, record),
          );
        });
      cross(end.max(low), high, -1);
      cross(high.max(start), end, 1);
      if (domainOf(span.start).range.max > 0n) {
        cross(low, start.min(high), -1);
        cross(start, low.min(end), 1);
      }
      code.store(cells[0], start);
      code.store(cells[1], end);
    }
  }
}
