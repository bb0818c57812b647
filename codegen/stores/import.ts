import { literal, ref } from '../../ir/expressions/build.ts';
import type { Expr } from '../../ir/expressions/expression.ts';
import { type GroupStore, type Store, type StoredAggregate, storeColumns } from '../../ir/pipelines/stores.ts';
import { VARCHAR } from '../../ir/types.ts';
import { exportedLayout } from '../abi/exported-rows.ts';
import { rowScope } from '../expressions/emit.ts';
import type { Scope } from '../expressions/scope.ts';
import type { Kernel } from '../kernel.ts';
import { RecordRef } from '../values/record.ts';
import type { I32 } from '../wasm/int.ts';
import { Accumulators } from './accumulators.ts';
import { build } from './build.ts';
import { collect } from './collect.ts';
import { findGroup } from './group.ts';

/** Takes in records that the interpreter has stored. They pass through the store's ordinary sink, whatever its layout. */
export function emitImport(kernel: Kernel, store: Store, [from, end]: I32[]): void {
  const layout = exportedLayout(store);
  kernel.code.for('exported', from, end, layout.size, (address) => {
    const record = new RecordRef(layout, address);
    const scope = rowScope(kernel).provideFields(record, layout.columns);
    if (store.kind === 'rows') collect(store, store.columns.map(ref)).row(scope);
    else if (store.kind === 'join') build(store, store.keys.map(ref), storeColumns(store).map(ref)).row(scope);
    else addGroup(scope, store, record);
  });
}

/** An aggregate's value so far serves as one more operand, if a count is summed. Only a co-moment must be merged. */
function addGroup(scope: Scope, store: GroupStore, exported: RecordRef): void {
  const { kernel } = scope;
  const keys = store.keys.map(ref);
  const values = keys.map((key) => scope.value(key));
  const group = findGroup(kernel, store, values, () => scope.hash(keys));
  const merged = store.aggregates.filter(({ accumulator }) => accumulator === 'comoment');
  const fed = store.aggregates
    .filter((aggregate) => !merged.includes(aggregate))
    .map((each): StoredAggregate => (each.accumulator === 'count' ? { ...each, accumulator: 'sum' } : each));
  new Accumulators(kernel, store, fed).update(group, scope, fed.map(asOperands));
  new Accumulators(kernel, store, merged).merge(group, exported);
}

function asOperands({ accumulator, column, key }: StoredAggregate): Expr[] {
  if (accumulator === 'concat') return [ref(column), literal(VARCHAR, '')];
  return key ? [ref(column), ref(key)] : [ref(column)];
}
