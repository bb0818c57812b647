import { COMOMENT } from '../../../../../ir/functions/aggregate/comoment.ts';
import { ARG_MAX, ARG_MIN } from '../../../../../ir/functions/aggregate/extremes.ts';
import type { Fold } from '../../../../../ir/plans/accumulator.ts';
import { compareData } from '../../../../../ir/scalar.ts';
import type { Vector } from '../../../../../storage/vectors/vector.ts';
import { type FoldLoop, hasNull } from './fold-loop.ts';

const doubles = ({ values }: Vector) => values as Float64Array;

const welford: FoldLoop = (state, slots, [xs, ys], first, count) => {
  const [comoment, n, meanX, meanY] = state.map(doubles);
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

/** A window frame merges several times for each row, one state at a time, so this allocates nothing. */
const chan: FoldLoop = (state, slots, later, first, count) => {
  const comoment = doubles(state[0]);
  const n = doubles(state[1]);
  const meanX = doubles(state[2]);
  const meanY = doubles(state[3]);
  for (let i = 0; i < count; i++) {
    const row = first + i;
    const added = doubles(later[1])[row];
    if (added === 0 || hasNull(later, row)) continue;
    const slot = slots[i];
    const share = added / (n[slot] + added);
    const dx = doubles(later[2])[row] - meanX[slot];
    const dy = doubles(later[3])[row] - meanY[slot];
    comoment[slot] = comoment[slot] + doubles(later[0])[row] + n[slot] * share * dx * dy;
    n[slot] += added;
    meanX[slot] += dx * share;
    meanY[slot] += dy * share;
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

/** Faster loops for the most used formulas, which give the same bits. As with an operation's kernel, none is needed. */
export const FORMULA_KERNELS: ReadonlyMap<Fold, FoldLoop> = new Map([
  [COMOMENT.update, welford],
  [COMOMENT.merge, chan],
  [ARG_MIN.update, atExtreme(-1)],
  [ARG_MAX.update, atExtreme(1)],
]);
