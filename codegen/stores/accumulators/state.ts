import { expected } from '../../../ir/errors.ts';
import type { Column } from '../../../ir/expressions/expression.ts';
import type { FedAggregate, Store } from '../../../ir/pipelines/stores.ts';
import { workingColumn } from '../../abi/store-layout.ts';
import type { Kernel } from '../../kernel.ts';
import { asI32, pinValue, type SqlValue } from '../../values/native.ts';
import type { RecordRef } from '../../values/record.ts';
import type { I32 } from '../../wasm/int.ts';

/** Emits the code that folds operands into a state. They are pinned. */
export type FoldEmitter = (state: State, operands: readonly SqlValue[]) => void;

/** The fields of one accumulator in one record. */
export class State {
  readonly kernel: Kernel;
  /** The owner of any text in the state. */
  readonly store: Store;
  readonly aggregate: FedAggregate;
  /** The first of its columns, which for most primitive folds is the only one. */
  readonly column: Column;
  readonly record: RecordRef;
  readonly working: Column | undefined;

  constructor(kernel: Kernel, store: Store, aggregate: FedAggregate, record: RecordRef) {
    this.kernel = kernel;
    this.store = store;
    this.aggregate = aggregate;
    this.column = aggregate.columns[0];
    this.record = record;
    this.working = workingColumn(aggregate);
  }

  read(column = this.column): SqlValue {
    return pinValue(this.kernel.code, column.name, this.record.get(column));
  }

  write(value: SqlValue, column = this.column): void {
    this.record.set(this.kernel.code, column, value);
  }

  readWorking(): I32 {
    return asI32(this.read(expected(this.working, 'working field')).native);
  }

  writeWorking(native: I32): void {
    if (this.working) this.write({ native }, this.working);
  }

  /** For a state that starts as NULL. */
  hasRows(): I32 {
    return this.read().isNull?.not() ?? this.readWorking();
  }

  /** The columns as a merge takes them. The first is NULL wherever it is declared so, whatever its domain says. */
  asOperands(): SqlValue[] {
    const [first, ...others] = this.aggregate.columns.map((column) => this.read(column));
    return [this.working ? { ...first, isNull: first.isNull ?? this.readWorking().not() } : first, ...others];
  }
}
