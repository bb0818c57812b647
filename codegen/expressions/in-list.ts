import { literal } from '../../ir/expressions/build.ts';
import { domainOf } from '../../ir/expressions/domain.ts';
import type { Expr, InSet } from '../../ir/expressions/expression.ts';
import { contains, INT32, type Range, sizeOf, spanning } from '../../ir/range.ts';
import { familyOf, INTEGER, INTERVAL } from '../../ir/types.ts';
import type { Kernel } from '../kernel.ts';
import type { IntegerSet } from '../lanes/membership.ts';
import { slotOf } from '../stores/slot.ts';
import { equal, less } from '../values/compare.ts';
import { type Native, pin, type SqlValue } from '../values/native.ts';
import { anyOf, type I32, i32 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { select } from '../wasm/value.ts';
import { constantArray, emitConstant } from './constants.ts';
import type { Scope } from './scope.ts';
import { strict } from './strict.ts';

/** Up to this many constants are compared one by one, without a branch. */
export const SHORT_LIST = 8;

/** A bitmap of this many bits stays in the cache. */
const MAX_BITMAP_SPAN = 2 ** 21;

export function emitInSet(expr: InSet, scope: Scope): SqlValue {
  const { kernel } = scope;
  const bitmap = bitmapOf(kernel, expr);
  if (bitmap) return hasBit(scope, bitmap, expr.args[0]);
  const test = expr.values.length <= SHORT_LIST ? compareEach : search;
  return strict(expr, scope, familyOf(expr.args[0].type) !== 'text', ([operand]) => test(kernel, expr, operand));
}

const isExact = ({ args }: InSet): boolean => familyOf(args[0].type) === 'exact';

const spanOfList = ({ values }: InSet): Range => spanning(BigInt(values[0]), BigInt(values[values.length - 1]));

/** A long list of integers that lie close enough together, as a bitmap. */
export function bitmapOf(kernel: Kernel, expr: InSet): IntegerSet | undefined {
  if (expr.values.length <= SHORT_LIST || !isExact(expr)) return undefined;
  const range = spanOfList(expr);
  const span = Number(sizeOf(range));
  if (span > MAX_BITMAP_SPAN || !contains(INT32, range)) return undefined;
  const bits = () => {
    const bytes = new Uint8Array((span >> 3) + 1);
    for (const value of expr.values) {
      const slot = Number(value) - Number(range.min);
      bytes[slot >> 3] |= 1 << (slot & 7);
    }
    return bytes;
  };
  const address = () => kernel.once(expr, () => kernel.threadInput('list', (run) => run.bytes(expr, bits)));
  return { name: 'list', range, isBits: true, address };
}

function hasBit(scope: Scope, { name, range, address }: IntegerSet, operand: Expr): SqlValue {
  const { kernel } = scope;
  const value = scope.value(operand);
  const member = { name, type: INTEGER, domain: { nullable: false, range } };
  const slot = kernel.code.address('slot', slotOf(kernel, member, value, domainOf(operand).range));
  return { native: memory.u8(slot.shrU(3).add(address())).value.shrU(slot.and(7)).and(1), isNull: value.isNull };
}

function compareEach(kernel: Kernel, expr: InSet, operand: Native): I32 {
  // An exact constant may lie outside the operand's type; INTERVAL's bounds hold all.
  const type = isExact(expr) ? INTERVAL : expr.args[0].type;
  const constants = expr.values.map((value) => emitConstant(literal(type, value), kernel).native);
  return anyOf(constants.map((each) => equal(kernel, operand, each))) ?? i32(0);
}

/** A binary search whose steps depend only on the length, so that each is a select. */
function search(kernel: Kernel, expr: InSet, operand: Native): I32 {
  const { code } = kernel;
  const range = isExact(expr) ? spanOfList(expr) : domainOf(expr.args[0]).range;
  const column = { name: 'list', type: expr.args[0].type, domain: { nullable: false, range } };
  const entry = kernel.once(expr, () => constantArray(kernel, column, () => expr.values));
  const at = (index: I32) => pin(code, 'candidate', entry(index).native);
  const low = code.variable('low', i32(0));
  const count = code.variable('count', i32(expr.values.length));
  code.while('search', count.gtU(1), () => {
    const middle = code.let('middle', low.add(count.shrU(1)));
    low.set(select<I32>(less(kernel, operand, at(middle)), low, middle));
    count.set(count.sub(count.shrU(1)));
  });
  return equal(kernel, operand, at(low));
}
