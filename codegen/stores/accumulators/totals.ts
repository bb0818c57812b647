import { INT128 } from '../../../ir/range.ts';
import { outOfRange } from '../../../ir/types/invalid.ts';
import { typeName } from '../../../ir/types.ts';
import { columnElement } from '../../abi/record.ts';
import { checkedExact } from '../../expressions/operations/exact.ts';
import {
  addExact,
  asFloat,
  asInt,
  convert,
  mapParts,
  type Native,
  partsOf,
  type SqlValue,
  ZERO,
} from '../../values/native.ts';
import { F64 } from '../../wasm/float.ts';
import { type I32, i32, i64 } from '../../wasm/int.ts';
import { select } from '../../wasm/value.ts';
import type { FoldEmitter, State } from './state.ts';

/** The total is as wide as the statistics demand, so it is checked only where even its type may be too narrow. */
export function addToTotal(state: State, { native, isNull }: SqlValue): void {
  const { kernel, column } = state;
  const { mayOverflow } = state.aggregate;
  const element = native instanceof F64 || !mayOverflow ? columnElement(column) : 'i128';
  const zeros = partsOf(ZERO[element]);
  const value = convert(native, element);
  const addend = isNull ? mapParts(value, (part, at) => select(isNull, zeros[at] as typeof part, part)) : value;
  const total = convert(state.read().native, element);
  if (total instanceof F64) addFloat(state, total, addend);
  else {
    const result = addExact(kernel.code, total, addend);
    state.write({ native: mayOverflow ? checkedExact(kernel, result, INT128, column.type) : result });
  }
}

export const isBounded = (value: F64): I32 => value.apply('abs').lt(Infinity);

function addFloat(state: State, total: F64, addend: Native): void {
  const { kernel } = state;
  const { type } = state.column;
  const result = kernel.code.let('total', total.add(asFloat(addend)));
  kernel.code.when(isBounded(result).not(), () =>
    kernel.failWhen(isBounded(total).and(isBounded(asFloat(addend))), `out_of_range:${typeName(type)}`, () =>
      outOfRange(type),
    ),
  );
  state.write({ native: result });
}

/** Adds a row many times over, to a count or to an exact sum that 64 bits hold. */
export function addTimes(state: State, args: readonly SqlValue[], times: I32): void {
  const each = state.aggregate.accumulator.update === 'count' ? i64(1) : asInt(convert(args[0].native, 'i64'));
  addToTotal(state, { native: each.mul(times.to(64)), isNull: args.at(0)?.isNull });
}

export const sum: FoldEmitter = (state, [value]) => addToTotal(state, value);

export const count: FoldEmitter = (state, args) => addToTotal(state, { native: args.at(0)?.isNull?.not() ?? i32(1) });
