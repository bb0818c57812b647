import { domainOf, mayBeZero, mayRaise, uncheckedRange } from '../../../ir/expressions/domain.ts';
import type { Call, Operation } from '../../../ir/expressions/expression.ts';
import * as exact from '../../../ir/expressions/primitives/exact.ts';
import { contains, hull, INT64, INT128, type Range } from '../../../ir/range.ts';
import { outOfRange } from '../../../ir/types/invalid.ts';
import { boundsOf, type SqlType, typeName } from '../../../ir/types.ts';
import { exactElement } from '../../abi/record.ts';
import type { Kernel } from '../../kernel.ts';
import { liesWithin } from '../../values/compare.ts';
import { asExact, asInt, convert, type Native, type NativeExact, pin, type SqlValue } from '../../values/native.ts';
import { Wide } from '../../values/wide.ts';
import type { Code } from '../../wasm/code.ts';
import { allOf, type Int } from '../../wasm/int.ts';
import { select } from '../../wasm/value.ts';
import { inlineOrPlain } from '../host-call.ts';
import type { Scope } from '../scope.ts';
import { type CallEmitter, strict } from '../strict.ts';

/** An operation on two integers of one width, in which the result is known to fit. */
type Narrow = (a: Int, b: Int, code: Code) => Int;

const NARROW = new Map<Operation, Narrow>([
  [exact.CONVERT, (a) => a],
  [exact.ADD, (a, b) => a.add(b)],
  [exact.SUBTRACT, (a, b) => a.sub(b)],
  [exact.MULTIPLY, (a, b) => a.mul(b)],
  [exact.DIVIDE, (a, b) => a.div(b)],
  [exact.MODULO, (a, b) => a.rem(b)],
  [exact.ABS, (a) => a.abs()],
  [exact.BIT_AND, (a, b) => a.and(b)],
  [exact.BIT_OR, (a, b) => a.or(b)],
  [exact.BIT_XOR, (a, b) => a.xor(b)],
  [
    exact.DIVIDE_FLOOR,
    (a, b, code) => {
      const quotient = code.let('quotient', a.div(b));
      return quotient.sub(quotient.mul(b).ne(a).and(a.xor(b).lt(0)).to(a.bits));
    },
  ],
  [
    exact.DIVIDE_ROUND,
    (a, b, code) => {
      const quotient = code.let('quotient', a.div(b));
      const rest = code.let('rest', a.sub(quotient.mul(b))).abs();
      const away = a
        .xor(b)
        .shr(a.bits - 1)
        .or(1);
      return quotient.add(select(rest.geU(b.abs().sub(rest)), away, a.of(0)));
    },
  ],
]);

export function exactEmitter({ operation }: Call): CallEmitter | undefined {
  const narrow = NARROW.get(operation);
  return narrow && ((call, scope) => emitExact(call, scope, narrow));
}

/**
 * Computes in the narrowest integers that hold the operands and every possible result, so nothing ever wraps, and
 * then checks the result against its type if the domains leave any doubt.
 */
function emitExact(call: Call, scope: Scope, narrow: Narrow): SqlValue {
  const { kernel } = scope;
  const possible = uncheckedRange(call);
  const ranges = call.args.map((arg) => domainOf(arg).range);
  const element = exactElement(ranges.reduce(hull, possible));
  const divides = exact.DIVISIONS.has(call.operation);
  const harmless = !mayRaise(call) && element !== 'i128' && !(divides && domainOf(call.args[1]).nullable);
  return strict(call, scope, harmless && !(divides && ranges[1].min < 0n), (args) => {
    if (divides && mayBeZero(call.args[1])) {
      const divisor = asExact(args[1]);
      const bits = divisor instanceof Wide ? divisor.low.or(divisor.high) : divisor;
      kernel.failWhen(bits.not(), 'division_by_zero', exact.divisionByZero);
    }
    const inWidth = (width: 'i32' | 'i64') => {
      const [a, b = a] = args.map((arg) => asInt(convert(arg, width)));
      return narrow(a, b, kernel.code);
    };
    const result = element === 'i128' ? emitWide(call, kernel, args, () => inWidth('i64')) : inWidth(element);
    return checkedExact(kernel, result, possible, call.type);
  });
}

/** Fails unless a value, which is known to lie in `possible`, lies within the bounds of its type. */
export function checkedExact(kernel: Kernel, value: NativeExact, possible: Range, type: SqlType): NativeExact {
  if (contains(boundsOf(type), possible)) return value;
  const result = pin(kernel.code, 'unchecked', value);
  const fits = liesWithin(kernel, result, possible, boundsOf(type));
  if (fits) kernel.failWhen(fits.not(), `out_of_range:${typeName(type)}`, () => outOfRange(type));
  return result;
}

const HALF_OF_128: Range = { min: INT128.min / 2n, max: INT128.max / 2n };
/** Without the least value, whose negation would overflow. */
const SYMMETRIC_64: Range = { min: -INT64.max, max: INT64.max };

/** A wide domain seldom has wide values: the usual ones are computed inline, and the rest in JavaScript. */
function emitWide(call: Call, kernel: Kernel, args: Native[], in64: () => Int): NativeExact {
  const { code } = kernel;
  const { operation } = call;
  const [a, b = a] = args.map((arg) => Wide.from(asExact(arg)));
  if (operation === exact.CONVERT) return a;
  const additive = operation === exact.ADD || operation === exact.SUBTRACT;
  const inline = (): NativeExact => {
    if (additive) return operation === exact.ADD ? a.add(code, b) : a.sub(b);
    return operation === exact.MULTIPLY ? Wide.product(code, a.low, b.low) : in64();
  };
  if (additive && contains(INT128, uncheckedRange(call))) return inline();
  const usual = additive ? HALF_OF_128 : operation === exact.MULTIPLY ? INT64 : SYMMETRIC_64;
  const isUsual = allOf(args.map((arg, at) => liesWithin(kernel, asExact(arg), domainOf(call.args[at]).range, usual)));
  return asExact(inlineOrPlain(kernel, call, args, isUsual, () => pin(code, 'inline', inline()), 'i128'));
}
