import { utf8Length } from '../../ir/characters.ts';
import { ref } from '../../ir/expressions/build.ts';
import { domainOf } from '../../ir/expressions/domain.ts';
import type { Call, Comparison, Expr, InSet } from '../../ir/expressions/expression.ts';
import { LENGTH, OCTET_LENGTH, SLICE } from '../../ir/expressions/primitives/text.ts';
import { isConstant } from '../../ir/expressions/traverse.ts';
import { STARTS_WITH } from '../../ir/functions/text/slicing.ts';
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

/** A longer start is not much quicker to decode than the whole. */
const MAX_PREFIX_BYTES = 64;

/** How many bytes at the start of its first operand decide a call. */
function bytesNeededBy({ operation, args }: Call): number {
  const [, second, third] = args.map((arg) => (arg.kind === 'literal' ? arg.value : null));
  if (operation === STARTS_WITH && typeof second === 'string') return utf8Length(second);
  if (operation === SLICE && typeof second === 'number' && typeof third === 'number')
    return 4 * (Math.max(second, 0) + Math.max(third, 0));
  return Infinity;
}

/** A call that needs only the length of a column's text, or its start. */
export function emitCodedCall(call: Call, scope: Scope): SqlValue | undefined {
  const { operation, args } = call;
  const unit = operation === LENGTH ? 'characters' : operation === OCTET_LENGTH ? 'bytes' : undefined;
  const bytes = bytesNeededBy(call);
  const coded = unit || bytes <= MAX_PREFIX_BYTES ? scope.coded(args[0]) : undefined;
  if (unit) return coded?.length && { native: coded.length(unit), isNull: coded.isNull };
  if (!coded?.prefix || args[0].kind !== 'column') return undefined;
  const start = { native: coded.prefix(bytes), isNull: coded.isNull };
  const stand = { name: 'prefix', type: args[0].type, domain: domainOf(args[0]) };
  return scope
    .inner()
    .define(stand, start)
    .value({ ...call, args: [ref(stand), ...args.slice(1)] });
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
