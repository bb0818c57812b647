import { less } from '../../values/compare.ts';
import { asI32, type SqlValue, Text } from '../../values/native.ts';
import { keptIn } from '../../values/text.ts';
import { allOf, type I32, i32 } from '../../wasm/int.ts';
import type { AccumulatorCode, State } from './state.ts';

export const hasValue = (state: State): I32 => state.read().isNull?.not() ?? asI32(state.readWorking()[0]);

function update(state: State, [{ native, isNull }]: readonly SqlValue[]): void {
  const { kernel, store } = state;
  const { code } = kernel;
  const { accumulator } = state.aggregate;
  const held = state.read().native;
  const isBetter = () => (accumulator === 'min' ? less(kernel, native, held) : less(kernel, held, native));
  const takes = code.variable('takes', hasValue(state).not());
  if (accumulator !== 'first') {
    // Text under a NULL must not be read.
    const comparable = native instanceof Text ? allOf([takes.not(), isNull?.not()]) : i32(1);
    code.when(comparable, () => takes.set(takes.or(isBetter())));
  }
  code.when(allOf([takes, isNull?.not()]), () => {
    state.write(keptIn(kernel, store, { native }));
    state.writeWorking(i32(1));
  });
}

/** `min`, `max` and `first`, which each keep one of their operands. */
export const choice: AccumulatorCode = {
  update,
  merge: (state, later) => update(state, [{ native: later.read().native, isNull: hasValue(later).not() }]),
};
