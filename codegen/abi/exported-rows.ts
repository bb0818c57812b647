import type { Column } from '../../ir/expressions/expression.ts';
import { type Store, storeColumns } from '../../ir/pipelines/stores.ts';
import { RecordLayout } from './record.ts';

function exportedColumns(store: Store): readonly Column[] {
  switch (store.kind) {
    case 'rows':
      return store.columns;
    case 'join':
      return [...store.keys, ...storeColumns(store)];
    case 'groups':
      return storeColumns(store);
  }
}

/** The records in which a store's contents come from the interpreter. */
export const exportedLayout = (store: Store): RecordLayout => new RecordLayout(exportedColumns(store));
