import { call, caseOf, literal } from '../../expressions/build.ts';
import type { Expr, Literal, Operation } from '../../expressions/expression.ts';
import * as float from '../../expressions/primitives/float.ts';
import { DOUBLE, VARCHAR } from '../../types.ts';
import { ofHostMath } from '../operation.ts';
import { doubleLiteral, nullOf } from '../typing/constants.ts';
import * as fractions from './fractions.ts';

/** The true number behind a double that was computed from exact ones. */
export interface ExactOrigin {
  /** The double. */
  readonly value: Expr;
  /** The true number, which is slow to compute. */
  readonly fraction: Expr;
  /** A whole double whose product with the true number is whole. */
  readonly denominator: Expr;
  /** What the double's error is in proportion to, if not to itself: a difference keeps the errors of its terms. */
  readonly magnitude?: Expr;
}

const ONE = doubleLiteral(1);
const PRODUCT = ofHostMath('product', 'product');

const absolute = (value: Expr): Expr => call(float.FLOAT_ABS, DOUBLE, value);
const product = (a: Expr, b: Expr): Expr => (a === ONE ? b : b === ONE ? a : call(PRODUCT, DOUBLE, a, b));
export const magnitudeOf = ({ value, magnitude }: ExactOrigin): Expr => magnitude ?? absolute(value);

/** Of the double that is nearest to an integer. */
export const integerOrigin = (value: Expr, integer: Expr): ExactOrigin => ({
  value,
  fraction: integer,
  denominator: ONE,
});

export function constantOrigin(value: Literal): ExactOrigin | undefined {
  if (value.value !== null && !Number.isFinite(value.value)) return undefined;
  const [, denominator] = fractions.fractionOf(value.value ?? 0);
  const isOne = denominator === 1n && !value.parameter;
  return { value, fraction: value, denominator: isOne ? ONE : literal(DOUBLE, Number(denominator), value.parameter) };
}

type OriginBoundsRule = (a: ExactOrigin, b: ExactOrigin) => Pick<ExactOrigin, 'denominator' | 'magnitude'>;

const ofSum: OriginBoundsRule = (a, b) => ({
  denominator: product(a.denominator, b.denominator),
  magnitude: call(float.FLOAT_ADD, DOUBLE, magnitudeOf(a), magnitudeOf(b)),
});

const ofProduct: OriginBoundsRule = (a, b) => ({
  denominator: product(a.denominator, b.denominator),
  magnitude: (a.magnitude ?? b.magnitude) && product(magnitudeOf(a), magnitudeOf(b)),
});

const ofQuotient: OriginBoundsRule = (a, b) => {
  const relative = (origin: ExactOrigin) => call(float.FLOAT_DIVIDE, DOUBLE, magnitudeOf(origin), absolute(b.value));
  return {
    denominator: product(a.denominator, product(magnitudeOf(b), b.denominator)),
    magnitude: b.magnitude ? product(relative(a), relative(b)) : a.magnitude && relative(a),
  };
};

const ARITHMETIC = new Map<Operation, [onFractions: Operation, OriginBoundsRule]>([
  [float.FLOAT_ADD, [fractions.FRACTION_ADD, ofSum]],
  [float.FLOAT_SUBTRACT, [fractions.FRACTION_SUBTRACT, ofSum]],
  [float.FLOAT_MULTIPLY, [fractions.FRACTION_MULTIPLY, ofProduct]],
  [float.FLOAT_DIVIDE, [fractions.FRACTION_DIVIDE, ofQuotient]],
  [float.FLOAT_NEGATE, [fractions.FRACTION_NEGATE, (a) => a]],
  [float.FLOAT_ABS, [fractions.FRACTION_ABS, (a) => a]],
]);

/** Of an operation's result, if fractions have that operation. */
export function arithmeticOrigin(
  value: Expr,
  operation: Operation,
  operands: readonly ExactOrigin[],
): ExactOrigin | undefined {
  const [onFractions, bounds] = ARITHMETIC.get(operation) ?? [];
  if (!onFractions || !bounds) return undefined;
  const fraction = call(onFractions, VARCHAR, ...operands.map((operand) => operand.fraction));
  return { ...bounds(operands[0], operands[1]), value, fraction };
}

const fractionText = ({ fraction }: ExactOrigin): Expr =>
  fraction.type.kind === 'varchar' ? fraction : call(fractions.TO_FRACTION, VARCHAR, fraction);

/** Of a value that is the first of several whose condition holds, and NULL if none does. */
export function chosenOrigin(
  value: Expr,
  branches: readonly (readonly [when: Expr, then: ExactOrigin])[],
): ExactOrigin {
  const choose = (part: (origin: ExactOrigin) => Expr, type = DOUBLE): Expr =>
    caseOf(
      branches.map(([when, then]) => [when, part(then)]),
      nullOf(type),
    );
  return {
    value,
    fraction: choose(fractionText, VARCHAR),
    denominator: choose(({ denominator }) => denominator),
    magnitude: branches.some(([, { magnitude }]) => magnitude) ? choose(magnitudeOf) : undefined,
  };
}

/** The expressions that an origin needs besides its double. */
export const partsOf = ({ fraction, denominator, magnitude }: ExactOrigin): Expr[] =>
  magnitude ? [fraction, denominator, magnitude] : [fraction, denominator];

export const mapOrigin = (
  { value, fraction, denominator, magnitude }: ExactOrigin,
  map: (expr: Expr) => Expr,
): ExactOrigin => ({
  value: map(value),
  fraction: map(fraction),
  denominator: map(denominator),
  magnitude: magnitude && map(magnitude),
});
