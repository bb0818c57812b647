import { asFloat } from '../../values/native.ts';
import { i32 } from '../../wasm/int.ts';
import type { AccumulatorCode } from './state.ts';

/** Welford's update, and Chan's formula for merging: both avoid the cancellation in Σxy − ΣxΣy/n. */
export const comoment: AccumulatorCode = {
  update(state, args) {
    const { code } = state.kernel;
    const [x, y] = args.map(({ native }) => asFloat(native));
    code.when(args[0].isNull?.not() ?? i32(1), () => {
      const [before, meanX, meanY] = state.readWorking().map(asFloat);
      const n = code.let('n', before.add(1));
      const newMeanY = code.let('meanY', meanY.add(y.sub(meanY).div(n)));
      state.write({ native: asFloat(state.read().native).add(x.sub(meanX).mul(y.sub(newMeanY))) });
      state.writeWorking(n, meanX.add(x.sub(meanX).div(n)), newMeanY);
    });
  },
  merge(state, later) {
    const { code } = state.kernel;
    const [[n, meanX, meanY], [added, laterX, laterY]] = [state, later].map((each) => each.readWorking().map(asFloat));
    code.when(added.eq(0).not(), () => {
      const share = code.let('share', added.div(n.add(added)));
      const [dx, dy] = [laterX.sub(meanX), laterY.sub(meanY)];
      const within = asFloat(state.read().native).add(asFloat(later.read().native));
      state.write({ native: within.add(dx.mul(n).mul(share).mul(dy)) });
      state.writeWorking(n.add(added), meanX.add(dx.mul(share)), meanY.add(dy.mul(share)));
    });
  },
};
