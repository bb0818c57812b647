import type { Column } from '../../../ir/expressions/expression.ts';
import type { PartitionLimit, RowStore, StoredKey } from '../../../ir/pipelines/stores.ts';
import { INTEGER } from '../../../ir/types.ts';
import { RecordLayout } from '../../abi/record.ts';
import { hidden } from '../../abi/store-layout.ts';
import type { Kernel } from '../../kernel.ts';
import { mixWords, wordOf } from '../../values/hash.ts';
import { asI32, type SqlValue } from '../../values/native.ts';
import { RecordRef } from '../../values/record.ts';
import type { BranchLabel, Variable } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { compareRows, fieldsOf, leaveUnlessSame } from '../keys.ts';

/** How many rows a heap holds. With none, its slot is free. */
const HELD = hidden('held', INTEGER);

/** The table is meant to be at most half full, and then hardly any partition lies further from its own slot. */
const MAX_PROBES = 8;

const columnsOf = (keys: readonly StoredKey[]): Column[] => [...new Set(keys.map(({ column }) => column))];

/**
 * Top-N for each partition. A thread keeps a hash table of partitions, each with a heap of the sort keys of its best N
 * rows so far, the worst on top. A row that loses to that one is never stored. The table does not grow: a partition that
 * finds no slot has all its rows stored, and the filter behind the sort has the last word in any case.
 *
 *     slot:  | partition keys, held | worst | ... N - 1 more |
 */
export class PartitionHeaps {
  private readonly order: readonly StoredKey[];
  private readonly partitionColumns: readonly Column[];
  private readonly head: RecordLayout;
  private readonly entry: RecordLayout;
  /** The slot of the current row's partition, or 0. */
  private readonly slot: Variable<I32>;

  constructor(
    private readonly kernel: Kernel,
    store: RowStore,
    partitionKeys: number,
    private readonly limit: PartitionLimit,
  ) {
    this.order = store.order.slice(partitionKeys);
    this.partitionColumns = columnsOf(store.order.slice(0, partitionKeys));
    this.head = new RecordLayout([...this.partitionColumns, HELD]);
    this.entry = new RecordLayout(columnsOf(this.order));
    this.slot = kernel.code.declare('heap', i32(0));
  }

  /** Finds the row's partition, and jumps if that has N rows that sort before it. */
  dropIfBeaten(row: (column: Column) => SqlValue, drop: BranchLabel): void {
    const { kernel, slot, partitionColumns } = this;
    const { code } = kernel;
    const { rows, withTies, slotBits } = this.limit;
    const slotBytes = this.head.size + rows * this.entry.size;
    const table = kernel.scratch('heaps', slotBytes * (2 ** slotBits + MAX_PROBES));
    const keys = partitionColumns.map(row);
    // These are computed here, since the comparison may not get to them and the store will.
    for (const column of this.entry.columns) row(column);
    // The words are mixed only once, which spreads consecutive keys so evenly that they do not collide.
    const words = keys.map((key) => wordOf(kernel, key));
    const index = mixWords(kernel, words).shrU(64 - slotBits);
    const first = code.address('first', index.to(32).mul(slotBytes).add(table));
    code.block('found', (found) => {
      code.for('slot', first, first.add(MAX_PROBES * slotBytes), slotBytes, (address) =>
        code.block('other_partition', (other) => {
          slot.set(address);
          found.jumpIf(this.held.not());
          leaveUnlessSame(kernel, new RecordRef(this.head, slot), partitionColumns, keys, other);
          found.jumpIf(this.held.ne(rows));
          const sign = compareRows(kernel, this.order, row, fieldsOf(kernel, this.entryAt(i32(0))));
          drop.jumpIf(withTies ? sign.gt(0) : sign.ge(0));
          found.jump();
        }),
      );
      slot.set(i32(0));
    });
  }

  /** Enters the row once it is stored, and so has text that lasts. A heap fills from its end, and then loses its top. */
  add(stored: RecordRef): void {
    const { kernel, slot, order } = this;
    const { code } = kernel;
    const { rows } = this.limit;
    const copy = (to: RecordRef, columns: readonly Column[]) =>
      to.setAll(code, columns, columns.map(fieldsOf(kernel, stored)));
    const sortsAfter = (a: RecordRef, b: RecordRef) =>
      compareRows(kernel, order, fieldsOf(kernel, a), fieldsOf(kernel, b)).gt(0);
    if (this.limit.isDense) this.leaveIfHeld(stored);
    code.when(slot, () => {
      const head = new RecordRef(this.head, slot);
      copy(head, this.partitionColumns);
      head.set(code, HELD, { native: this.held.add(1).min(rows) });
      const gap = code.variable('gap', i32(rows).sub(this.held));
      code.block('sifted', (sifted) =>
        code.while('sift_down', gap.ltU(rows >> 1), () => {
          const child = code.variable('child', gap.shl(1).add(1));
          code.when(child.ltU(rows - 1), () =>
            child.set(child.add(sortsAfter(this.entryAt(child.add(1)), this.entryAt(child)))),
          );
          const worse = this.entryAt(child);
          sifted.jumpIf(sortsAfter(worse, stored).not());
          this.entryAt(gap).copyFrom(code, worse.address);
          gap.set(child);
        }),
      );
      copy(this.entryAt(gap), this.entry.columns);
    });
  }

  /** Gives up the slot if the heap has a peer of the row. */
  private leaveIfHeld(stored: RecordRef): void {
    const { kernel, slot, order } = this;
    const { code } = kernel;
    const { rows } = this.limit;
    code.block('compared', (compared) => {
      compared.jumpIf(slot.not());
      code.for('held', i32(rows).sub(this.held), rows, 1, (at) => {
        const sign = compareRows(kernel, order, fieldsOf(kernel, this.entryAt(at)), fieldsOf(kernel, stored));
        code.when(sign.not(), () => {
          slot.set(i32(0));
          compared.jump();
        });
      });
    });
  }

  private get held(): I32 {
    return asI32(new RecordRef(this.head, this.slot).get(HELD).native);
  }

  private entryAt(index: I32): RecordRef {
    const { entry, head, slot } = this;
    return new RecordRef(entry, this.kernel.code.address('entry', index.mul(entry.size).add(head.size).add(slot)));
  }
}
