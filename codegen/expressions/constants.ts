import { tableDomain } from '../../ir/expressions/domain.ts';
import type { Column, Literal, Lookup } from '../../ir/expressions/expression.ts';
import type { Scalar } from '../../ir/scalar.ts';
import { RecordLayout } from '../abi/record.ts';
import type { Bound } from '../abi/run.ts';
import type { Kernel } from '../kernel.ts';
import { asI32, exactConstant, type Native, numberInput, type SqlValue, ZERO } from '../values/native.ts';
import { RecordRef } from '../values/record.ts';
import { constantText } from '../values/text.ts';
import { f64 } from '../wasm/float.ts';
import { anyOf, type I32, i32 } from '../wasm/int.ts';
import { select } from '../wasm/value.ts';
import type { Scope } from './scope.ts';
import { exprElement } from './strict.ts';

export function emitLiteral(literal: Literal, kernel: Kernel): SqlValue {
  const { value } = literal;
  const element = exprElement(literal);
  if (value === null) return { native: ZERO[element], isNull: i32(1) };
  const native = kernel.once(literal, (): Native => {
    if (element === 'text')
      return constantText(kernel, (run) => String(literal.parameter ? run.current(literal).value : value));
    if (literal.parameter)
      return numberInput(kernel, element, 'parameter', (run) => numeric(run.current(literal).value));
    return element === 'f64' ? f64(Number(value)) : exactConstant(element, BigInt(value));
  });
  return { native };
}

const numeric = (value: Scalar): number | bigint => (typeof value === 'bigint' ? value : Number(value));

/** An array of constants in memory, as a function from an index to its entry. */
export function constantArray(
  kernel: Kernel,
  column: Column,
  read: Bound<readonly Scalar[]>,
): (index: I32) => SqlValue {
  const layout = new RecordLayout([column]);
  const address = kernel.threadInput(column.name, (run) =>
    run.constants(layout, layout, () => read(run).map((value) => [value])),
  );
  return (index) =>
    new RecordRef(layout, kernel.code.address('entry', index.mul(layout.size).add(address))).get(column);
}

export function emitLookup(lookup: Lookup, scope: Scope): SqlValue {
  const { kernel } = scope;
  const { table } = lookup;
  const column = { name: table.isDictionary ? 'dictionary' : 'table', type: table.type, domain: tableDomain(table) };
  const entry = kernel.once(lookup, () => constantArray(kernel, column, (run) => run.current(lookup).table.values));
  const { native, isNull } = scope.value(lookup.args[0]);
  const index = asI32(native).sub(table.first);
  const found = entry(isNull ? select(isNull, i32(0), index) : index);
  return { native: found.native, isNull: anyOf([isNull, found.isNull]) };
}
