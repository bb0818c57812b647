import { domainOf } from '../../ir/expressions/domain.ts';
import type { Comparison, Expr, InSet } from '../../ir/expressions/expression.ts';
import { isConstant } from '../../ir/expressions/traverse.ts';
import { familyOf } from '../../ir/types.ts';
import { constantValue } from '../abi/run.ts';
import { asI32, type SqlValue } from '../values/native.ts';
import { anyOf, i32 } from '../wasm/int.ts';
import { SHORT_LIST } from './in-list.ts';
import type { Scope } from './scope.ts';

// Tests on text that is still compressed. Each gives way to the general code if its column offers no such test.

/** Compares the codes of a column with those of a constant. */
export function emitCodedEquality({ operator, args: [left, right] }: Comparison, scope: Scope): SqlValue | undefined {
  const [column, constant] = isConstant(left) ? [right, left] : [left, right];
  const isEquality = operator === '=' || operator === '<>';
  if (!isEquality || !isConstant(constant) || familyOf(constant.type) !== 'text' || domainOf(constant).nullable)
    return undefined;
  const coded = scope.coded(column);
  const equal = coded?.equals((run) => String(constantValue(constant)(run)));
  return equal && { native: operator === '=' ? equal : equal.not(), isNull: coded?.isNull };
}

/** The same for each constant of a short list. */
export function emitCodedInSet({ args: [column], values }: InSet, scope: Scope): SqlValue | undefined {
  const coded = familyOf(column.type) === 'text' && values.length <= SHORT_LIST ? scope.coded(column) : undefined;
  if (!coded) return undefined;
  return { native: anyOf(values.map((value) => coded.equals(() => String(value)))) ?? i32(0), isNull: coded.isNull };
}

/** A shorter needle leaves its trace in nearly all texts. */
const MIN_NEEDLE_LENGTH = 3;
/** Each is one more search of every text that has passed the earlier ones, so only the longest are used. */
const MAX_NEEDLES = 2;

/** A test that fails unless a text has all the needles. The text is decoded only if its codes leave that possible. */
export function unlessLacking(
  text: Expr,
  needles: readonly string[],
  scope: Scope,
  test: (scope: Scope) => SqlValue,
): SqlValue {
  const telling = needles.filter(({ length }) => length >= MIN_NEEDLE_LENGTH).sort((a, b) => b.length - a.length);
  const coded = telling.length > 0 ? scope.coded(text) : undefined;
  if (!coded?.mayContain) return test(scope);
  const { mayContain } = coded;
  const { code } = scope.kernel;
  const passes = code.variable('passes', i32(0));
  code.block('may_contain', (lacking) => {
    for (const needle of telling.slice(0, MAX_NEEDLES)) lacking.jumpIf(mayContain(needle).not());
    passes.set(asI32(test(scope.inner()).native));
  });
  return { native: passes, isNull: coded.isNull };
}
