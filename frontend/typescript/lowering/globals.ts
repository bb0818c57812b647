import { and, call, caseOf, FALSE, not } from '../../../ir/expressions/build.ts';
import type { Expr, Operation } from '../../../ir/expressions/expression.ts';
import * as js from '../../../ir/expressions/javascript/numbers.ts';
import { FLOAT_ABS, FLOAT_CEIL, FLOAT_FLOOR, FLOAT_TRUNC } from '../../../ir/expressions/primitives/float.ts';
import { APPROXIMATED, type HostMathName } from '../../../ir/expressions/primitives/host-math.ts';
import { ofHostMath, operation, TOTAL } from '../../../ir/functions/operation.ts';
import { BOOLEAN, DOUBLE } from '../../../ir/types.ts';
import { OutsideSubset } from '../syntax.ts';
import type { RoutineBuilder } from './builder.ts';
import { toBoolean, toNumber, toText } from './coercions.ts';
import { isNullish } from './comparisons.ts';
import { onDoubles, onInt32s, power } from './operators.ts';
import { constant, type JsValue, scalar, typeOf, UNDEFINED } from './values.ts';

/** A function of the standard library. A call must give each argument that it names. */
type BuiltIn = (builder: RoutineBuilder, ...args: Expr[]) => Expr;

const unary =
  (applied: Operation): BuiltIn =>
  (builder, x) =>
    call(applied, DOUBLE, toNumber(x, builder));

const folding =
  (applied: Operation, neutral: number): BuiltIn =>
  (builder, ...args) => {
    const [first = constant(neutral), ...rest] = args;
    return rest.reduce((a, b) => onDoubles(applied)(a, b, builder), toNumber(first, builder));
  };

function hosted(name: HostMathName): BuiltIn {
  const applied = ofHostMath(`Math.${name}`, name);
  return (builder, ...args) => call(applied, DOUBLE, ...args.map((arg) => toNumber(arg, builder)));
}

const less = (a: Expr, b: Expr): Expr => call(js.JS_LESS, BOOLEAN, a, b);
const same = (a: Expr, b: Expr): Expr => call(js.JS_EQUAL, BOOLEAN, a, b);
const isBelow = (x: Expr, limit: number): Expr => less(call(FLOAT_ABS, DOUBLE, x), constant(limit));
const isWhole = (x: Expr, limit: number): Expr => and([isBelow(x, limit), same(call(FLOAT_TRUNC, DOUBLE, x), x)]);

const coercing =
  (apply: (x: Expr) => Expr): BuiltIn =>
  (builder, x) =>
    apply(builder.pinned('x', toNumber(x, builder)));

const testing =
  (test: (x: Expr) => Expr): BuiltIn =>
  (builder, x) =>
    typeOf(x) === 'number' ? and([not(isNullish(x)), coercing(test)(builder, x)]) : FALSE;

function sign(x: Expr): Expr {
  const zero = constant(0);
  return caseOf([[less(zero, x), constant(1)] as const, [less(x, zero), constant(-1)] as const], x);
}

const MATH: Readonly<Record<string, BuiltIn>> = {
  ...Object.fromEntries([...APPROXIMATED, 'clz32' as const].map((name) => [name, hosted(name)])),
  abs: unary(FLOAT_ABS),
  floor: unary(FLOAT_FLOOR),
  ceil: unary(FLOAT_CEIL),
  trunc: unary(FLOAT_TRUNC),
  round: unary(js.JS_ROUND),
  sqrt: unary(js.JS_SQRT),
  fround: unary(js.JS_FROUND),
  sign: coercing(sign),
  min: folding(js.JS_MIN, Infinity),
  max: folding(js.JS_MAX, -Infinity),
  pow: (builder, a, b) => power(a, b, builder),
  imul: (builder, a, b) => onInt32s(js.JS_IMUL)(a, b, builder),
};

const NUMBER: Readonly<Record<string, BuiltIn>> = {
  isNaN: testing((x) => not(same(x, x))),
  isFinite: testing((x) => isBelow(x, Infinity)),
  isInteger: testing((x) => isWhole(x, Infinity)),
  isSafeInteger: testing((x) => isWhole(x, 2 ** 53)),
};

const PARSE_FLOAT = operation('parseFloat', Number.parseFloat, TOTAL);
const PARSE_INT = operation('parseInt', Number.parseInt, TOTAL);

const PARSERS: Readonly<Record<string, BuiltIn>> = {
  parseFloat: (builder, text) => call(PARSE_FLOAT, DOUBLE, toText(text, builder)),
  parseInt: (builder, ...[text = constant(''), radix = constant(0)]) =>
    call(PARSE_INT, DOUBLE, toText(text, builder), toNumber(radix, builder)),
};

const prefixed = <T>(owner: string, members: Readonly<Record<string, T>>): [string, T][] =>
  Object.entries(members).map(([name, member]) => [`${owner}.${name}`, member]);

const FUNCTIONS = new Map<string, BuiltIn>([
  ...prefixed('Math', MATH),
  ...prefixed('Number', { ...NUMBER, ...PARSERS }),
  ...Object.entries(PARSERS),
  ['Number', (builder, x) => toNumber(x, builder)],
  ['String', (builder, x) => toText(x, builder)],
  ['Boolean', (builder, x) => toBoolean(x, builder)],
  ['isNaN', coercing((x) => not(same(x, x)))],
  ['isFinite', coercing((x) => isBelow(x, Infinity))],
]);

const constantsOf = (owner: object): Record<string, unknown> =>
  Object.fromEntries(Object.entries(Object.getOwnPropertyDescriptors(owner)).map(([name, { value }]) => [name, value]));

const CONSTANTS = new Map([
  ...prefixed('Math', constantsOf(Math)),
  ...prefixed('Number', constantsOf(Number)),
  ...Object.entries({ NaN: Number.NaN, Infinity }),
]);

/** A part of the standard library, by a name such as `NaN` or `Math.floor`, if the subset has it. */
export function globalNamed(name: string, builder: RoutineBuilder): JsValue | undefined {
  if (name === 'undefined') return UNDEFINED;
  const known = CONSTANTS.get(name);
  if (typeof known === 'number') return constant(known);
  const builtIn = FUNCTIONS.get(name);
  if (!builtIn) return undefined;
  return {
    kind: 'function',
    call(args) {
      if (args.length < builtIn.length - 1) throw new OutsideSubset(`${name} lacks an argument`);
      return builtIn(builder, ...args.map((arg) => scalar(arg)));
    },
  };
}
