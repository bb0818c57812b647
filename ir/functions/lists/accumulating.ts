import { and, call, coalesce, compare, isNull, literal, not, or, ref } from '../../expressions/build.ts';
import type { ColumnRef, Expr } from '../../expressions/expression.ts';
import { ADD } from '../../expressions/primitives/exact.ts';
import { FLOAT_ADD } from '../../expressions/primitives/float.ts';
import { type Accumulator, stateType } from '../../plans/accumulator.ts';
import { exactScalar } from '../../scalar.ts';
import { familyOf } from '../../types.ts';
import type { Accumulate, OverloadedEntry } from '../definition.ts';
import { elementType } from '../nested/build.ts';
import { convert, valueType } from '../typing/casts.ts';
import { integerLiteral } from '../typing/constants.ts';
import { applyEntry } from '../typing/overloads.ts';
import type { Loop } from './loop.ts';
import { overList } from './loops.ts';
import { APPEND } from './primitives.ts';

/** The steps by which an accumulator takes in the operands of one element. */
function update(
  loop: Loop,
  { update: fold }: Accumulator,
  state: readonly ColumnRef[],
  operands: readonly Expr[],
): void {
  const [[total], [value, separator]] = [state, operands];
  const set = (next: Expr) => loop.assign(total.column, next);
  const skipping = typeof fold === 'string' ? operands.slice(0, 1) : operands;
  loop.when(and(skipping.map((operand) => not(isNull(operand)))), () => {
    if (fold === 'count') set(call(ADD, total.type, total, integerLiteral(1)));
    else if (fold === 'sum') set(call(familyOf(total.type) === 'float' ? FLOAT_ADD : ADD, total.type, total, value));
    else if (fold === 'first') set(coalesce([total, value]));
    else if (fold === 'min' || fold === 'max')
      loop.when(or([isNull(total), compare(fold === 'min' ? '<' : '>', value, total)]), () => set(value));
    else if (fold === 'concat') {
      const empty = literal(total.type, '');
      set(coalesce([call(APPEND, total.type, total, coalesce([separator, empty])), empty]));
      set(call(APPEND, total.type, total, value));
    } else {
      const { when, values } = fold(state, operands);
      loop.when(and(when ? [when] : []), () => {
        const next = values.map((each) => loop.variable('next', each));
        for (const [at, { column }] of state.entries()) loop.assign(column, next[at]);
      });
    }
  });
}

/** Runs any aggregate over the elements of a list. Its state lives in the variables of a loop. */
export const accumulated = (entry: OverloadedEntry<Accumulate>, given: Expr, others: readonly Expr[]): Expr =>
  overList(`list_${entry.names[0]}`, given, (loop, list) => {
    const element = { name: 'element', type: valueType(elementType(list)) };
    const updates: (() => void)[] = [];
    const result = applyEntry(entry, [ref(element), ...others], (accumulator, ...operands) => {
      const state = accumulator.state.map((column, at) => {
        const type = stateType(column, operands[at]);
        const zero = familyOf(type) === 'exact' ? exactScalar(type, 0) : 0;
        return loop.variable(column.name, literal(type, column.initial === null ? null : zero));
      });
      updates.push(() => update(loop, accumulator, state, operands));
      return state;
    });
    loop.forEach(list, (each) => {
      loop.assign(element, convert(each, element.type));
      for (const takeIn of updates) takeIn();
    });
    return result;
  });
