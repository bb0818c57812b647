import type { Accumulator } from '../../plans/accumulator.ts';
import { add, div, doubleColumns, isPositive, mul, sub } from './double-formulas.ts';

/** Σ (x − mean x)(y − mean y), by Welford's update and Chan's merge: both avoid the cancellation in Σxy − ΣxΣy/n. */
export const COMOMENT: Accumulator = {
  name: 'comoment',
  state: doubleColumns('comoment', 'n', 'mean_x', 'mean_y'),
  update([comoment, before, meanX, meanY], [x, y]) {
    const n = add(before, 1);
    const dx = sub(x, meanX);
    const nextMeanY = add(meanY, div(sub(y, meanY), n));
    return { values: [add(comoment, mul(dx, sub(y, nextMeanY))), n, add(meanX, div(dx, n)), nextMeanY] };
  },
  merge([comoment, before, meanX, meanY], [laterComoment, added, laterX, laterY]) {
    const n = add(before, added);
    const share = div(added, n);
    const [dx, dy] = [sub(laterX, meanX), sub(laterY, meanY)];
    const between = mul(before, share, dx, dy);
    return {
      when: isPositive(added),
      values: [add(comoment, laterComoment, between), n, add(meanX, mul(dx, share)), add(meanY, mul(dy, share))],
    };
  },
};
