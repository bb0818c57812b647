import { domainOf } from '../../ir/expressions/domain.ts';
import type { Column, Expr } from '../../ir/expressions/expression.ts';
import type { GroupStore, JoinStore } from '../../ir/pipelines/stores.ts';
import { hasFewGroupsInRun } from '../stores/groups/runs.ts';
import { probedSlot } from '../stores/joins/key-set.ts';
import { AHEAD_ROWS, CANDIDATE, INDEX, NO_GROUP, prefetch } from '../stores/prefetch.ts';
import { pinValue } from '../values/native.ts';
import { i32 } from '../wasm/int.ts';
import type { StagingPoint } from './staging.ts';

/** A staging point in front of a lookup in a large store. The rows carry their computed keys and their hash across it. */
export function lookAhead(
  store: JoinStore | GroupStore,
  keys: readonly Expr[],
  needed: Iterable<Column>,
): StagingPoint {
  const computed = keys
    .filter(({ kind }) => kind !== 'column')
    .map((key) => ({ key, field: { name: 'key', type: key.type, domain: domainOf(key) } }));
  const isSlotted = store.kind === 'join' && store.layout !== 'hash';
  return {
    name: `look_ahead:${store.name}`,
    isOptional: true,
    isSeldom: (scope) => (store.kind === 'groups' ? hasFewGroupsInRun(store, keys, scope) : scope.hasRuns(keys)),
    rows: AHEAD_ROWS,
    needed,
    fields: [INDEX, CANDIDATE, ...computed.map(({ field }) => field)],
    note(scope, record) {
      const { code } = scope.kernel;
      for (const { key, field } of computed) record.set(code, field, scope.value(key));
      record.set(code, INDEX, { native: isSlotted ? probedSlot(scope, store, keys) : scope.hash(keys) });
      if (store.kind === 'groups') record.set(code, CANDIDATE, { native: i32(NO_GROUP) });
    },
    work: (rows) => prefetch(store, rows),
    resume(scope, record) {
      const { code } = scope.kernel;
      for (const { key, field } of computed) scope.know(key, pinValue(code, field.name, record.get(field)));
      if (!isSlotted) scope.know(keys, pinValue(code, 'hash', record.get(INDEX)));
      if (store.kind === 'groups') scope.provideFields(record, [CANDIDATE]);
    },
  };
}
