import type { GroupStore } from '../../../ir/pipelines/stores.ts';
import { GROUP_ENTRY_BYTES, HEADER } from '../../abi/store-layout.ts';
import type { Kernel } from '../../kernel.ts';
import { hashOf } from '../../values/hash.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { AccumulatorEmitter } from '../accumulators/emitter.ts';
import { fieldsOf, leaveUnlessSame } from '../keys.ts';
import { StoreRef } from '../store.ts';
import { isUsed } from './array.ts';
import { findGroup } from './group.ts';

/** For an array, `to` is the slot that takes in the one at `from`. */
export const MERGE_PARAMETERS = ['from', 'end', 'to'];

/** Merges in some of the groups that another thread found: an array slot by slot, and others by their keys. */
export function emitGroupMerge(kernel: Kernel, store: GroupStore, [from, end, to]: I32[]): void {
  const { code } = kernel;
  const records = StoreRef.of(kernel, store);
  const accumulators = new AccumulatorEmitter(kernel, store, store.aggregates);
  records.forEach('other', [from, end], (other) => {
    if (store.layout === 'array') {
      const own = records.at(code.address('group', other.address.sub(from).add(to)));
      code.when(isUsed(store, other), () => accumulators.merge(own, other));
      return;
    }
    const keys = store.keys.map(fieldsOf(kernel, other));
    accumulators.merge(
      findGroup(kernel, store, keys, () => hashOf(kernel, keys)),
      other,
    );
  });
}

/** `tables` lists the addresses of headers, and `own` is the place in that list of the table that is being merged. */
export const PARTITION_PARAMETERS = ['from', 'end', 'tables', 'own', 'marks'];

/**
 * Looks for the groups in a range of one table's directory in the tables before it. Those that it finds, it merges
 * there, and marks. All directories are read in order, and a record only where two hashes are equal. No table holds
 * a group twice, so threads that do this side by side never meet at a record.
 */
export function emitPartitionMerge(kernel: Kernel, store: GroupStore, [from, end, tables, own, marks]: I32[]): void {
  const { code } = kernel;
  const records = StoreRef.of(kernel, store);
  const field = (table: I32, name: keyof typeof HEADER) =>
    code.let(name, memory.i32(memory.i32(table).value, HEADER[name]).value);
  const first = field(own, 'records');
  code.for('entry', from, end, GROUP_ENTRY_BYTES, (entry) =>
    code.block('group', (done) => {
      const tag = code.let('tag', memory.i32(entry).value);
      done.jumpIf(tag.not());
      code.for('table', tables, own, 4, (table) => {
        const [directory, shift] = [field(table, 'directory'), field(table, 'directoryShift')];
        const index = code.variable('index', tag.shrU(shift));
        code.loop('probe', (again) => {
          const found = code.let('found', index.mul(GROUP_ENTRY_BYTES).add(directory));
          code.block('other_group', (other) => {
            other.jumpIf(memory.i32(found).value.ne(tag));
            const offset = code.let('offset', memory.i32(entry, 4).value);
            const later = records.at(code.address('later', first.add(offset)));
            const earlier = records.at(
              code.address('earlier', field(table, 'records').add(memory.i32(found, 4).value)),
            );
            leaveUnlessSame(kernel, earlier, store.keys, store.keys.map(fieldsOf(kernel, later)), other);
            new AccumulatorEmitter(kernel, store, store.aggregates).merge(earlier, later);
            code.store(memory.u8(offset.divU(records.layout.size).add(marks)), i32(1));
            done.jump();
          });
          index.set(index.add(1).and(i32(-1).shrU(shift)));
          again.jumpIf(memory.i32(found).value);
        });
      });
    }),
  );
}

export const UNMERGED_PARAMETERS = ['from', 'end', 'marks', 'to'];

/** Copies the groups that have no mark. */
export function emitUnmergedCopy(kernel: Kernel, store: GroupStore, [from, end, marks, to]: I32[]): void {
  const { code } = kernel;
  const records = StoreRef.of(kernel, store);
  const [mark, target] = [code.variable('mark', marks), code.variable('target', to)];
  records.forEach('group', [from, end], ({ address }) => {
    code.when(memory.u8(mark).value.not(), () => {
      records.at(target).copyFrom(code, address);
      target.set(target.add(records.layout.size));
    });
    mark.set(mark.add(1));
  });
}
