import { less } from '../../values/compare.ts';
import { asI32, type SqlValue, Text } from '../../values/native.ts';
import { keptIn } from '../../values/text.ts';
import { allOf, type I32, i32 } from '../../wasm/int.ts';
import type { AccumulatorCode, State } from './state.ts';

export function hasValue(state: State): I32 {
  return state.read().isNull?.not() ?? asI32(state.readWorking()[state.aggregate.key ? 1 : 0]);
}

/** What the chosen value is compared by: its key, or else itself. */
const heldKey = (state: State) => (state.aggregate.key ? state.readWorking()[0] : state.read().native);

function update(state: State, [{ native, isNull }, by]: readonly SqlValue[]): void {
  const { kernel, store } = state;
  const { code } = kernel;
  const { accumulator } = state.aggregate;
  const [key, held] = [by?.native ?? native, heldKey(state)];
  const isLeast = accumulator === 'min' || accumulator === 'minBy';
  const takes = code.variable('takes', hasValue(state).not());
  if (accumulator !== 'first') {
    // Text under a NULL must not be read.
    const comparable = key instanceof Text ? allOf([takes.not(), isNull?.not()]) : i32(1);
    code.when(comparable, () => takes.set(takes.or(isLeast ? less(kernel, key, held) : less(kernel, held, key))));
  }
  code.when(allOf([takes, isNull?.not()]), () => {
    state.write(keptIn(kernel, store, { native }));
    state.writeWorking(...(by ? [keptIn(kernel, store, { native: key }).native] : []), i32(1));
  });
}

/** The accumulators that each keep one of their operands. */
export const choice: AccumulatorCode = {
  update,
  merge(state, later) {
    const value = { native: later.read().native, isNull: hasValue(later).not() };
    update(state, state.aggregate.key ? [value, { native: heldKey(later) }] : [value]);
  },
};
