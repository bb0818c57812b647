import { SUMMARY } from '../../../storage/kernels/summaries.ts';
import type { F64 } from '../../wasm/float.ts';
import { i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine } from '../../wasm/module.ts';
import { Vec } from '../../wasm/vec.ts';

/** Four vectors a round are joined first, so that each round waits for only one result of the last. */
export const findBounds = routine('find_bounds', ['count'], (code, [count]) => {
  const bounds = (['min', 'max'] as const).map((pick, i) => {
    const cell = memory.f64(i32(SUMMARY.bounds + 8 * i));
    return { pick, cell, lanes: code.variable(pick, Vec.splat('f64', cell.value)) };
  });
  code.for('at', 0, code.let('size', count.shl(3)), 64, (at) => {
    const pairs = [0, 16, 32, 48].map((offset) =>
      code.let('pair', memory.vec('f64', at, SUMMARY.values + offset).value),
    );
    for (const { pick, lanes } of bounds) lanes.set(lanes[pick](pairs.reduce((best, pair) => best[pick](pair))));
  });
  for (const { pick, cell, lanes } of bounds) code.store(cell, (lanes.lane(0) as F64)[pick](lanes.lane(1) as F64));
  return count;
});
