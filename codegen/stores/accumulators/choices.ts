import { less } from '../../values/compare.ts';
import { Text } from '../../values/native.ts';
import { keptIn } from '../../values/text.ts';
import { allOf, i32 } from '../../wasm/int.ts';
import type { FoldEmitter } from './state.ts';

/** `min`, `max` and `first`, which each keep one of their operands. */
export const choose: FoldEmitter = (state, [{ native, isNull }]) => {
  const { kernel, store } = state;
  const { code } = kernel;
  const { update } = state.aggregate.accumulator;
  const held = state.read().native;
  const takes = code.variable('takes', state.hasRows().not());
  if (update !== 'first') {
    const [low, high] = update === 'min' ? [native, held] : [held, native];
    // Text under a NULL must not be read.
    const comparable = native instanceof Text ? allOf([takes.not(), isNull?.not()]) : i32(1);
    code.when(comparable, () => takes.set(takes.or(less(kernel, low, high))));
  }
  code.when(allOf([takes, isNull?.not()]), () => {
    state.write(keptIn(kernel, store, { native }));
    state.writeWorking(i32(1));
  });
};
