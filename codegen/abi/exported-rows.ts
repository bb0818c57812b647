import type { Column } from '../../ir/expressions/expression.ts';
import { type Store, type StoredAggregate, storeColumns } from '../../ir/pipelines/stores.ts';
import { RecordLayout } from './record.ts';
import { workingState } from './store-layout.ts';

/** An aggregate's value so far, and what else it takes to go on from there. */
function partialState(aggregate: StoredAggregate): readonly Column[] {
  const { accumulator, column, key } = aggregate;
  if (accumulator === 'comoment') return [column, ...workingState(aggregate)];
  return key ? [column, key] : [column];
}

function exportedColumns(store: Store): readonly Column[] {
  switch (store.kind) {
    case 'rows':
      return store.columns;
    case 'join':
      return [...store.keys, ...storeColumns(store)];
    case 'groups':
      return [...store.keys, ...store.aggregates.flatMap(partialState)];
  }
}

/** The records in which a store's contents come from the interpreter. */
export const exportedLayout = (store: Store): RecordLayout => new RecordLayout(exportedColumns(store));
