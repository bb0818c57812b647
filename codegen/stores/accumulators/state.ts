import type { Column } from '../../../ir/expressions/expression.ts';
import type { Store, StoredAggregate } from '../../../ir/pipelines/stores.ts';
import { workingState } from '../../abi/store-layout.ts';
import type { Kernel } from '../../kernel.ts';
import { type Native, pin, pinValue, type SqlValue } from '../../values/native.ts';
import type { RecordRef } from '../../values/record.ts';

/** The code for one kind of accumulator. Operands are pinned. */
export interface AccumulatorCode {
  update(state: State, args: readonly SqlValue[]): void;
  merge(state: State, later: State): void;
}

/** The fields of one accumulator in one record. */
export class State<A extends StoredAggregate = StoredAggregate> {
  readonly kernel: Kernel;
  /** The owner of any text in the state. */
  readonly store: Store;
  readonly aggregate: A;
  private readonly record: RecordRef;

  constructor(kernel: Kernel, store: Store, aggregate: A, record: RecordRef) {
    this.kernel = kernel;
    this.store = store;
    this.aggregate = aggregate;
    this.record = record;
  }

  /** The result so far. */
  read(): SqlValue {
    const { column } = this.aggregate;
    return pinValue(this.kernel.code, column.name, this.record.get(column));
  }

  write(value: SqlValue): void {
    this.record.set(this.kernel.code, this.aggregate.column, value);
  }

  /** The fields besides the result. */
  readWorking(): Native[] {
    return this.working.map((column) => pin(this.kernel.code, column.name, this.record.get(column).native));
  }

  writeWorking(...values: Native[]): void {
    for (const [at, column] of this.working.entries())
      this.record.set(this.kernel.code, column, { native: values[at] });
  }

  private get working(): readonly Column[] {
    return workingState(this.aggregate);
  }
}
