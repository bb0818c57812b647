import { COMOMENT } from '../../../../../ir/functions/aggregate/comoment.ts';
import { ARG_MAX, ARG_MIN } from '../../../../../ir/functions/aggregate/extremes.ts';
import type { Fold } from '../../../../../ir/plans/accumulator.ts';
import { compareData } from '../../../../../ir/scalar.ts';
import type { FoldLoop } from './fold-loop.ts';

const welford: FoldLoop = (state, slots, [xs, ys], first, count) => {
  const [comoment, n, meanX, meanY] = state.map(({ values }) => values as Float64Array);
  for (let i = 0; i < count; i++) {
    const row = first + i;
    if (xs.nulls?.[row] || ys.nulls?.[row]) continue;
    const slot = slots[i];
    const y = Number(ys.values[row]);
    const dx = Number(xs.values[row]) - meanX[slot];
    const rows = ++n[slot];
    meanX[slot] += dx / rows;
    meanY[slot] += (y - meanY[slot]) / rows;
    comoment[slot] += dx * (y - meanY[slot]);
  }
};

const atExtreme =
  (direction: -1 | 1): FoldLoop =>
  (state, slots, operands, first, count) => {
    const { 0: chosen, 1: best } = state;
    const { 0: values, 1: keys } = operands;
    for (let i = 0; i < count; i++) {
      const row = first + i;
      if (values.nulls?.[row] || keys.nulls?.[row]) continue;
      const slot = slots[i];
      if (!best.nulls?.[slot] && direction * compareData(keys.values[row], best.values[slot]) <= 0) continue;
      chosen.set(slot, values.values[row]);
      best.set(slot, keys.values[row]);
    }
  };

/** Faster loops for the most used formulas. As with an operation's kernel, no formula needs one. */
export const FORMULA_KERNELS: ReadonlyMap<Fold, FoldLoop> = new Map([
  [COMOMENT.update, welford],
  [ARG_MIN.update, atExtreme(-1)],
  [ARG_MAX.update, atExtreme(1)],
]);
