import { ref } from '../../ir/expressions/build.ts';
import { type GroupStore, mergerOf, type Store, storeColumns } from '../../ir/pipelines/stores.ts';
import { exportedLayout } from '../abi/exported-rows.ts';
import { rowScope } from '../expressions/emit.ts';
import type { Scope } from '../expressions/scope.ts';
import type { Kernel } from '../kernel.ts';
import { RecordRef } from '../values/record.ts';
import type { I32 } from '../wasm/int.ts';
import { AccumulatorEmitter } from './accumulators/emitter.ts';
import { collect } from './collect.ts';
import { findGroup } from './groups/group.ts';
import { build } from './joins/hash-join-build.ts';

/** Takes in records that the interpreter has stored. They pass through the store's ordinary sink, whatever its layout. */
export function emitImport(kernel: Kernel, store: Store, [from, end]: I32[]): void {
  const layout = exportedLayout(store);
  kernel.code.for('exported', from, end, layout.size, (address) => {
    const scope = rowScope(kernel).provideFields(new RecordRef(layout, address), layout.columns);
    // The interpreter may have read a part of a window's store, so each row must keep its place.
    if (store.kind === 'rows') collect(store, store.columns.map(ref), true).row(scope);
    else if (store.kind === 'join') build(store, store.keys.map(ref), storeColumns(store).map(ref)).row(scope);
    else addGroup(scope, store);
  });
}

function addGroup(scope: Scope, store: GroupStore): void {
  const { kernel } = scope;
  const keys = store.keys.map(ref);
  const values = keys.map((key) => scope.value(key));
  const group = findGroup(kernel, store, values, () => scope.hash(keys));
  const mergers = store.aggregates.map(mergerOf);
  new AccumulatorEmitter(kernel, store, mergers).update(
    group,
    scope,
    mergers.map(({ args }) => args),
  );
}
