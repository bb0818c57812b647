import type { Column, Literal, SlotElement, SlotParameter } from '../../ir/expressions/expression.ts';
import type { Scalar } from '../../ir/scalar.ts';
import { familyOf } from '../../ir/types.ts';
import { RecordLayout } from '../abi/record.ts';
import { constantValue, type RunTimeValue } from '../abi/run.ts';
import type { Kernel } from '../kernel.ts';
import { asI32, exactConstant, type Native, numberInput, type SqlValue, ZERO, zeroIfNull } from '../values/native.ts';
import { RecordRef } from '../values/record.ts';
import { constantText } from '../values/text.ts';
import { f64 } from '../wasm/float.ts';
import { anyOf, type I32, i32 } from '../wasm/int.ts';
import type { Scope } from './scope.ts';
import { exprElement } from './strict.ts';

export function emitConstant(constant: Literal | SlotParameter, kernel: Kernel): SqlValue {
  const element = exprElement(constant);
  if (constant.kind === 'literal' && constant.value === null) return { native: ZERO[element], isNull: i32(1) };
  const native = kernel.once(constant, (): Native => {
    const read = constantValue(constant);
    if (element === 'text') return constantText(kernel, (run) => String(read(run)));
    if (constant.kind === 'parameter') return numberInput(kernel, element, 'parameter', (run) => numeric(read(run)));
    return element === 'f64' ? f64(Number(constant.value)) : exactConstant(element, BigInt(numeric(constant.value)));
  });
  return { native };
}

const numeric = (value: Scalar): number | bigint => (typeof value === 'bigint' ? value : Number(value));

/** An array of constants in memory, as a function from an index to its entry. */
export function constantArray(
  kernel: Kernel,
  column: Column,
  read: RunTimeValue<readonly Scalar[]>,
): (index: I32) => SqlValue {
  const layout = new RecordLayout([column]);
  const address = kernel.threadInput(column.name, (run) => run.constants(layout, layout, () => [read(run)]));
  return (index) =>
    new RecordRef(layout, kernel.code.address('entry', index.mul(layout.size).add(address))).get(column);
}

export function emitElement(element: SlotElement, scope: Scope): SqlValue {
  const { kernel } = scope;
  const { type, domain, slot, first } = element;
  const column = { name: familyOf(type) === 'text' ? 'dictionary' : 'table', type, domain };
  const entry = kernel.once(element, () => constantArray(kernel, column, (run) => run.arguments.get(slot)));
  const { native, isNull } = scope.value(element.args[0]);
  const index = asI32(native).sub(first);
  const found = entry(zeroIfNull(index, isNull));
  return { native: found.native, isNull: anyOf([isNull, found.isNull]) };
}
