import { call, caseOf, compare, isNull, not, TRUE } from '../../expressions/build.ts';
import type { Call, Column, Expr, Operation } from '../../expressions/expression.ts';
import { EXACT_TO_FLOAT, FLOAT_CEIL, FLOAT_FLOOR } from '../../expressions/primitives/float.ts';
import { isVolatile, mapArgs, memoised, resultsOf, treeSize } from '../../expressions/traverse.ts';
import { VARCHAR } from '../../types.ts';
import { ofHostMath } from '../operation.ts';
import { PICKS } from '../scalar/conditional.ts';
import { TRY_CAST } from '../typing/casts.ts';
import { constantOf, doubleLiteral, integerLiteral, nullOf } from '../typing/constants.ts';
import { FLOAT_TO_DECIMAL } from '../typing/number-casts.ts';
import { withNoise } from '../typing/quotients.ts';
import { isExactNumber, QUOTIENT, scaleOf } from '../typing/type-classes.ts';
import { FRACTION_CEIL, FRACTION_FLOOR, FRACTION_ROUND, FRACTION_TRUNC } from './fractions.ts';
import {
  arithmeticOrigin,
  chosenOrigin,
  constantOrigin,
  type ExactOrigin,
  integerOrigin,
  magnitudeOf,
} from './origin.ts';

/** A call that drops the last digits of a quotient. */
interface Rounding {
  readonly operand: Expr;
  readonly places: Expr;
  readonly onFraction: Operation;
}

function fractionRounding({ operation, type }: Call): Operation | undefined {
  if (operation === FLOAT_TO_DECIMAL || (operation.name === TRY_CAST.name && isExactNumber(type)))
    return FRACTION_ROUND;
  if (operation === FLOAT_FLOOR) return FRACTION_FLOOR;
  if (operation === FLOAT_CEIL) return FRACTION_CEIL;
  if (operation.hostMath === 'round') return FRACTION_ROUND;
  return operation.hostMath === 'trunc' ? FRACTION_TRUNC : undefined;
}

function roundingOf(expr: Expr): Rounding | undefined {
  if (expr.kind !== 'call' || expr.args[0]?.type !== QUOTIENT) return undefined;
  const onFraction = fractionRounding(expr);
  const [operand, places = integerLiteral(scaleOf(expr.type))] = expr.args;
  return onFraction && { operand: withNoise(operand), places, onFraction };
}

export const roundsQuotient: (expr: Expr) => boolean = memoised(
  (expr) => roundingOf(expr) !== undefined || expr.args.some(roundsQuotient),
);

const SETTLE_HALF = ofHostMath('settle_half', 'settleHalf');
const SETTLE_WHOLE = ofHostMath('settle_whole', 'settleWhole');

/** An origin repeats its operands, so each level of a formula could double the work of every later pass. */
const MAX_NODES = 2000;

/**
 * Makes casts and roundings of quotients exact. The double decides wherever its error cannot change the outcome,
 * which is nearly always, and only the other rows are computed again as fractions.
 */
export class ExactRounding {
  constructor(private readonly originOfColumn: (column: Column) => ExactOrigin | undefined = () => undefined) {}

  /** The same expression with exact roundings. */
  readonly rewrite: (expr: Expr) => Expr = memoised((expr) => {
    if (!roundsQuotient(expr)) return expr;
    const node = mapArgs(expr, this.rewrite);
    const rounding = roundingOf(expr);
    const origin = rounding && !isVolatile(expr) && this.originOf(rounding.operand);
    if (!origin || node.kind !== 'call') return node;
    const { onFraction } = rounding;
    const places = this.rewrite(rounding.places);
    const settle = onFraction === FRACTION_ROUND ? SETTLE_HALF : SETTLE_WHOLE;
    const settled = call(settle, QUOTIENT, origin.value, places, magnitudeOf(origin), origin.denominator);
    const exact =
      node.operation === TRY_CAST
        ? call(TRY_CAST, node.type, call(onFraction, VARCHAR, origin.fraction, places))
        : call(onFraction, node.type, origin.fraction, places);
    const isOpen = compare('=', settled, doubleLiteral(Number.NaN));
    return caseOf([[isOpen, exact]], { ...node, args: node.args.with(0, settled) });
  });

  /** False for a double that does not come from exact numbers alone. */
  readonly originOf: (expr: Expr) => ExactOrigin | false = memoised((expr) => {
    const origin = expr.type.kind === 'double' && !isVolatile(expr) && this.#trace(expr);
    return origin && treeSize(origin.fraction) + treeSize(origin.denominator) <= MAX_NODES ? origin : false;
  });

  #trace(expr: Expr): ExactOrigin | undefined {
    if (expr.kind === 'literal') return constantOrigin(expr);
    if (expr.kind === 'column') {
      // An outer join makes the column NULL, whatever its formula would make of NULL operands.
      const origin = this.originOfColumn(expr.column);
      return origin && chosenOrigin(expr, [[not(isNull(expr)), origin]]);
    }
    const value = this.rewrite(expr);
    if (expr.kind === 'call' && expr.operation === EXACT_TO_FLOAT) return integerOrigin(value, value.args[0]);
    if (expr.kind === 'call' && expr.operation.fails) return constantOrigin(nullOf(expr.type));
    const rounding = roundingOf(expr);
    if (rounding) return this.#rounded(value, rounding);
    if (expr.kind === 'call' && expr.operation.hostMath === 'toDigits') {
      const origin = expr.args[0].type === QUOTIENT && this.originOf(expr.args[0]);
      return origin ? { ...origin, value } : undefined;
    }

    const operands = (expr.kind === 'case' ? resultsOf(expr) : expr.args).map(this.originOf);
    if (!operands.every((operand) => operand !== false)) return undefined;
    const choose = (when: (operand: Expr, at: number) => Expr): ExactOrigin =>
      chosenOrigin(
        value,
        operands.map((operand, at) => [when(operand.value, at), operand]),
      );
    if (expr.kind === 'case') return choose((_, at) => (at < operands.length - 1 ? value.args[2 * at] : TRUE));
    if (expr.kind === 'coalesce') return choose((operand) => not(isNull(operand)));
    if (expr.kind !== 'call') return undefined;
    if (PICKS.has(expr.operation.name)) return choose((operand) => compare('=', value, operand));
    return arithmeticOrigin(value, expr.operation, operands);
  }

  #rounded(value: Expr, { operand, places, onFraction }: Rounding): ExactOrigin | undefined {
    const origin = this.originOf(operand);
    if (!origin) return undefined;
    const count = constantOf(places);
    const unit = doubleLiteral(10 ** Math.max(0, Number(count?.value ?? Infinity)));
    const fraction = call(onFraction, VARCHAR, origin.fraction, this.rewrite(places));
    return { value, fraction, denominator: { ...unit, parameter: count?.parameter ?? false } };
  }
}

/** For an expression that is evaluated outside any plan. */
export const withExactRounding = (expr: Expr): Expr =>
  roundsQuotient(expr) ? new ExactRounding().rewrite(expr) : expr;
