import { sameType } from '../types.ts';
import { call, literal } from './build.ts';
import { canFail } from './domain.ts';
import type { Call, Expr, Operation } from './expression.ts';
import { COUNT_ELEMENTS, ELEMENT, PACK, RETYPE } from './primitives/nested.ts';
import { isBranch, resultsOf } from './traverse.ts';

export const isCallOf = (operation: Operation, expr: Expr): boolean =>
  expr.kind === 'call' && expr.operation === operation;

/** The position that an accessor reads in every execution, if there is one. */
export function fixedPosition(expr: Expr): number | undefined {
  const position = isCallOf(ELEMENT, expr) ? expr.args[1] : undefined;
  const isFixed = position?.kind === 'literal' && !position.parameter && position.value !== null;
  return isFixed ? Number(position.value) : undefined;
}

export const isConstructed = (expr: Expr): boolean =>
  isCallOf(PACK, expr) || expr.kind === 'literal' || (expr.kind === 'case' && resultsOf(expr).every(isConstructed));

/** An accessor of a constructor is one of the constructor's operands, and the nested value need never be built. */
export function withoutPacking(expr: Call): Expr | undefined {
  const { operation, type, args } = expr;
  const [packed] = args;
  if (operation === RETYPE) {
    if (sameType(packed.type, type)) return packed;
    return isCallOf(RETYPE, packed) ? call(RETYPE, type, packed.args[0]) : undefined;
  }
  if (operation === COUNT_ELEMENTS)
    return isCallOf(PACK, packed) && !canFail(packed) ? literal(type, packed.args.length) : undefined;
  const position = fixedPosition(expr);
  if (position === undefined) return undefined;
  if (isCallOf(PACK, packed)) return packed.args[position] ?? literal(type, null);
  if (packed.kind !== 'case' || !isConstructed(packed)) return undefined;
  const accessed = packed.args.map((arg, i) => (isBranch(packed, i) ? call(ELEMENT, type, arg, args[1]) : arg));
  return { ...packed, type, args: accessed };
}
