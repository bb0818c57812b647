import { ref } from '../../../ir/expressions/build.ts';
import { type Formula, formulaOperand } from '../../../ir/plans/accumulator.ts';
import { rowScope } from '../../expressions/emit.ts';
import type { SqlValue } from '../../values/native.ts';
import { keptIn } from '../../values/text.ts';
import { allOf, i32 } from '../../wasm/int.ts';
import type { State } from './state.ts';

/** Emits a formula as any other expressions, in a scope of the state's fields and the operands. */
export function applyFormula(formula: Formula, state: State, args: readonly SqlValue[]): void {
  const { kernel, store, record, aggregate } = state;
  const operands = aggregate.args.map(formulaOperand);
  const { when, values } = formula(aggregate.columns.map(ref), operands.map(ref));
  kernel.code.when(allOf(args.map(({ isNull }) => isNull?.not())), () => {
    const scope = rowScope(kernel).provideFields(record, aggregate.columns);
    for (const [at, operand] of operands.entries()) scope.define(operand, { native: args[at].native });
    kernel.code.when(when ? scope.holds(when) : i32(1), () => {
      const next = values.map((value) => scope.value(value));
      for (const [at, column] of aggregate.columns.entries()) state.write(keptIn(kernel, store, next[at]), column);
    });
  });
}
