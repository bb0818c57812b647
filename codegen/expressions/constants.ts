import { literal as literalOf } from '../../ir/expressions/build.ts';
import { domainOf, tableDomain } from '../../ir/expressions/domain.ts';
import type { Column, InSet, Literal, Lookup } from '../../ir/expressions/expression.ts';
import { spanning } from '../../ir/range.ts';
import type { Scalar } from '../../ir/scalar.ts';
import { familyOf, INTERVAL } from '../../ir/types.ts';
import { RecordLayout } from '../abi/record.ts';
import type { Bound } from '../abi/run.ts';
import type { Kernel } from '../kernel.ts';
import { equal, less } from '../values/compare.ts';
import { asI32, exactConstant, type Native, numberInput, pin, type SqlValue, ZERO } from '../values/native.ts';
import { RecordRef } from '../values/record.ts';
import { constantText } from '../values/text.ts';
import { f64 } from '../wasm/float.ts';
import { anyOf, type I32, i32 } from '../wasm/int.ts';
import { select } from '../wasm/value.ts';
import type { Scope } from './scope.ts';
import { exprElement, strict } from './strict.ts';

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
function constantArray(kernel: Kernel, column: Column, read: Bound<readonly Scalar[]>): (index: I32) => SqlValue {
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

/** Up to this many constants are compared one by one, without a branch. */
export const SHORT_LIST = 8;

export function emitInSet(expr: InSet, scope: Scope): SqlValue {
  const { kernel } = scope;
  const { code } = kernel;
  const { values } = expr;
  const { type } = expr.args[0];
  const isExact = familyOf(type) === 'exact';
  if (values.length <= SHORT_LIST) {
    // An exact constant may lie outside the operand's type; INTERVAL's bounds hold all.
    const constants = values.map((value) => emitLiteral(literalOf(isExact ? INTERVAL : type, value), kernel).native);
    return strict(
      expr,
      scope,
      familyOf(type) !== 'text',
      ([operand]) => anyOf(constants.map((each) => equal(kernel, operand, each))) ?? i32(0),
    );
  }
  const range = isExact ? spanning(BigInt(values[0]), BigInt(values[values.length - 1])) : domainOf(expr.args[0]).range;
  const column = { name: 'list', type, domain: { nullable: false, range } };
  const entry = kernel.once(expr, () => constantArray(kernel, column, () => values));
  const at = (index: I32) => pin(code, 'candidate', entry(index).native);
  return strict(expr, scope, familyOf(type) !== 'text', ([operand]) => {
    // A binary search whose steps depend only on the length, so that each is a select.
    const low = code.variable('low', i32(0));
    const count = code.variable('count', i32(values.length));
    code.while('search', count.gtU(1), () => {
      const middle = code.let('middle', low.add(count.shrU(1)));
      low.set(select<I32>(less(kernel, operand, at(middle)), low, middle));
      count.set(count.sub(count.shrU(1)));
    });
    return equal(kernel, operand, at(low));
  });
}
