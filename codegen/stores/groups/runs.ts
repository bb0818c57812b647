import type { Expr } from '../../../ir/expressions/expression.ts';
import type { GroupStore } from '../../../ir/pipelines/stores.ts';
import { familyOf, INTEGER } from '../../../ir/types.ts';
import { hidden, slotsOfKey } from '../../abi/store-layout.ts';
import { oncePerEntry } from '../../expressions/entry-results.ts';
import type { Scope } from '../../expressions/scope.ts';
import { asI32 } from '../../values/native.ts';
import type { RecordRef } from '../../values/record.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { slotOf } from '../slot.ts';
import { StoreRef } from '../store.ts';

/** A run has some tens of rows at the least. With more possible groups than this, few would come twice in it. */
const MAX_GROUPS_IN_RUN = 128;

const OFFSET_BYTES = 4;
const VECTOR_BYTES = 16;

/** Finds a row's group in the usual way. */
type Search = (row: Scope) => RecordRef;

/** The positions of the keys that have runs, and of the others. */
function splitKeys(keys: readonly Expr[], scope: Scope): { steady: number[]; varying: number[] } {
  const positions = [...keys.keys()];
  const steady = positions.filter((at) => scope.hasRuns([keys[at]]));
  return { steady, varying: positions.filter((at) => !steady.includes(at)) };
}

/** How many combinations some keys can make. */
const slotsOfKeys = ({ keys }: GroupStore, positions: readonly number[]): number =>
  positions.reduce((slots, at) => slots * (familyOf(keys[at].type) === 'exact' ? slotsOfKey(keys[at]) : Infinity), 1);

/** Whether the rows of a run fall into so few groups that each is looked up only once. */
export function hasFewGroupsInRun(store: GroupStore, keys: readonly Expr[], scope: Scope): boolean {
  const { steady, varying } = splitKeys(keys, scope);
  return steady.length > 0 && slotsOfKeys(store, varying) <= MAX_GROUPS_IN_RUN;
}

/** A row's group. The part of the search that depends on keys with runs is done once for each run. */
export function groupOfRow(store: GroupStore, keys: readonly Expr[], scope: Scope, search: Search): RecordRef {
  const { steady, varying } = splitKeys(keys, scope);
  if (steady.length === 0) return ofEntry(store, keys, scope, search) ?? search(scope);
  if (varying.length === 0) return ofRun(store, keys, scope, search);
  if (store.layout === 'array') return inArray(store, keys, scope);
  return (store.layout === 'hash' || store.layout === 'partitioned') && hasFewGroupsInRun(store, keys, scope)
    ? amongRunsGroups(store, keys, scope, search)
    : search(scope);
}

/** Records move only when a group is added, so the one that was found stays in place until the next is sought. */
function ofRun(store: GroupStore, keys: readonly Expr[], scope: Scope, search: Search): RecordRef {
  // A search adds the group, which must not happen for a run whose rows are all dropped on their way here.
  const isHarmless = store.layout === 'array';
  return StoreRef.of(scope.kernel, store).at(scope.oncePerRun('group', keys, (run) => search(run).address, isHarmless));
}

const GROUP_OFFSET = hidden('group', INTEGER);

/** Where the one key is text in the segment's own dictionary, only an entry's first row in a morsel is hashed. */
function ofEntry(
  store: GroupStore,
  [key, other]: readonly Expr[],
  scope: Scope,
  search: Search,
): RecordRef | undefined {
  const isText = !other && key?.kind === 'column' && familyOf(key.type) === 'text';
  const entry = isText && store.layout !== 'sorted' && scope.entry(key.column);
  if (!entry) return undefined;
  const records = StoreRef.of(scope.kernel, store);
  const start = records.field('records').value;
  const offset = oncePerEntry(GROUP_OFFSET, false, entry, scope, (row) => ({ native: search(row).address.sub(start) }));
  return records.at(scope.kernel.code.address('group', asI32(offset.native).add(start)));
}

/** The keys that have runs choose a part of the array, and the others a slot within it. */
function inArray(store: GroupStore, keys: readonly Expr[], scope: Scope): RecordRef {
  const { kernel } = scope;
  const records = StoreRef.of(kernel, store);
  const { steady, varying } = splitKeys(keys, scope);
  const moved = (start: I32, positions: readonly number[], row: Scope) =>
    positions.reduce((address, at) => {
      const stride = records.layout.size * slotsOfKeys(store, [...keys.keys()].slice(at + 1));
      return slotOf(kernel, store.keys[at], row.value(keys[at])).mul(stride).add(address);
    }, start);
  const operands = steady.map((at) => keys[at]);
  const part = scope.oncePerRun('groups', operands, (run) => moved(records.fixed('records'), steady, run));
  return records.at(kernel.code.address('group', moved(part, varying, scope)));
}

/**
 * The keys that vary index a short array of the groups that the run has met, so only a group's first row in the run is
 * hashed. An entry is 0, or the offset at which the group's record ends, which holds when the records move.
 */
function amongRunsGroups(store: GroupStore, keys: readonly Expr[], scope: Scope, search: Search): RecordRef {
  const { kernel } = scope;
  const { code } = kernel;
  const records = StoreRef.of(kernel, store);
  const { steady, varying } = splitKeys(keys, scope);
  const bytes = VECTOR_BYTES * Math.ceil((slotsOfKeys(store, varying) * OFFSET_BYTES) / VECTOR_BYTES);
  const met = kernel.scratch('groupsOfRun', bytes);
  const operands = steady.map((at) => keys[at]);
  scope.whenRunChanges('groups', operands, () =>
    code.for('forgotten', 0, bytes, VECTOR_BYTES, (at) => code.store(memory.vec(8, at.add(met)), code.lanes(8, [0]))),
  );
  const slot = varying.reduce(
    (outer, at) => outer.mul(slotsOfKey(store.keys[at])).add(slotOf(kernel, store.keys[at], scope.value(keys[at]))),
    i32(0),
  );
  const entry = memory.i32(code.address('met', slot.mul(OFFSET_BYTES).add(met)));
  const end = code.variable('group.end', entry.value);
  const [start, { size }] = [records.field('records').value, records.layout];
  code.when(end.not(), () => {
    end.set(search(scope.inner()).address.sub(start).add(size));
    code.store(entry, end);
  });
  return records.at(code.address('group', start.add(end).sub(size)));
}
