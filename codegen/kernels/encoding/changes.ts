import { CHANGES } from '../../../storage/kernels/changes.ts';
import { BLOCK_ROWS, Lanes } from '../../lanes/lanes.ts';
import { i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';

/**
 * Compares sixteen values at a time with the same ones a place further on. Each difference is the end of a run. Unlike
 * a comparison with the run's own value, this does not wait for the previous run, so short runs gain as well.
 */
export const findChanges = routine('find_changes', ['first', 'count', 'runs'], (code, [first, count, runsBefore]) => {
  const runs = code.variable('runs', runsBefore);
  code.for('block', 0, count, BLOCK_ROWS, (block) => {
    const address = code.let('address', block.shl(3).add(CHANGES.window));
    const equal = Lanes.load(64, address).zip(Lanes.load(64, address.add(8)), (value, next) => value.eq(next));
    const wanted = i32(1).shl(count.sub(block).min(BLOCK_ROWS)).sub(1);
    const changes = code.variable('changes', equal.bits().xor(-1).and(wanted));
    code.while('each_change', changes, () => {
      const at = code.let('at', block.add(changes.trailingZeros()));
      code.store(memory.i32(runs.shl(2), CHANGES.lastRows), first.add(at).sub(1));
      code.store(memory.i64(runs.shl(3), CHANGES.values), memory.i64(at.shl(3), CHANGES.window).value);
      runs.set(runs.add(1));
      changes.set(changes.and(changes.sub(1)));
    });
  });
  return runs;
});
