import { and, call, compare, not, or } from '../../../ir/expressions/build.ts';
import type { Expr, Operation } from '../../../ir/expressions/expression.ts';
import { JS_AT_MOST } from '../../../ir/expressions/javascript/numbers.ts';
import { methodOperation, UTF16_LENGTH } from '../../../ir/expressions/javascript/strings.ts';
import { LENGTH, LIKE } from '../../../ir/expressions/primitives/text.ts';
import { BOOLEAN, DOUBLE, INTEGER, type SqlType, VARCHAR } from '../../../ir/types.ts';
import { OutsideSubset } from '../syntax.ts';
import type { RoutineBuilder } from './builder.ts';
import { asDouble, toNumber, toText } from './coercions.ts';
import { constant, typeOf } from './values.ts';

/** A method of strings or numbers. */
interface Method {
  readonly operation: Operation;
  /** For each parameter, `n` for a number or `s` for a string; a capital if a call must give it. */
  readonly parameters: string;
  readonly result: SqlType;
  /** It may cut a surrogate pair in two, and a half cannot be held as UTF-8. */
  readonly cuts?: boolean;
  /** It may throw, unless its first argument lies in this range. */
  readonly safe?: readonly [number, number];
}

function methodsOf(prototype: object, names: string, traits: Omit<Method, 'operation'>): [string, Method][] {
  return names.split(' ').map((name) => {
    const operation = methodOperation(Reflect.get(prototype, name), !traits.safe);
    return [name, { ...traits, operation }];
  });
}

const ofStrings = (names: string, parameters: string, result: SqlType, traits: Partial<Method> = {}) =>
  methodsOf(String.prototype, names, { parameters, result, ...traits });

const ofNumbers = (names: string, safe: Method['safe']) =>
  methodsOf(Number.prototype, names, { parameters: 'n', result: VARCHAR, safe });

const MODERATE: Method['safe'] = [0, 2 ** 16];

const METHODS = {
  string: new Map([
    ...ofStrings('toUpperCase toLowerCase trim trimStart trimEnd toString', '', VARCHAR),
    ...ofStrings('startsWith endsWith includes', 'Sn', BOOLEAN),
    ...ofStrings('indexOf lastIndexOf', 'Sn', DOUBLE),
    ...ofStrings('charCodeAt', 'n', DOUBLE),
    ...ofStrings('codePointAt', 'N', DOUBLE),
    ...ofStrings('slice substring substr', 'nn', VARCHAR, { cuts: true }),
    ...ofStrings('charAt', 'n', VARCHAR, { cuts: true }),
    ...ofStrings('at', 'N', VARCHAR, { cuts: true }),
    ...ofStrings('replace replaceAll', 'SS', VARCHAR, { cuts: true }),
    ...ofStrings('padStart padEnd', 'Ns', VARCHAR, { cuts: true, safe: MODERATE }),
    ...ofStrings('repeat', 'N', VARCHAR, { safe: MODERATE }),
    ...ofStrings('concat', 'ssssssss', VARCHAR),
  ]),
  number: new Map([
    ...ofNumbers('toFixed toExponential', [0, 100]),
    ...ofNumbers('toPrecision', [1, 100]),
    ...ofNumbers('toString', [2, 36]),
  ]),
};

const LIKE_PATTERNS = new Map([
  ['startsWith', (text: string) => `${text}%`],
  ['endsWith', (text: string) => `%${text}`],
  ['includes', (text: string) => `%${text}%`],
]);

export const lengthOf = (text: Expr): Expr => asDouble(call(UTF16_LENGTH, INTEGER, text));

const hasPairs = (text: Expr): Expr => compare('<>', call(UTF16_LENGTH, INTEGER, text), call(LENGTH, INTEGER, text));

const isOutside = (value: Expr, [min, max]: readonly [number, number]): Expr =>
  not(and([call(JS_AT_MOST, BOOLEAN, constant(min), value), call(JS_AT_MOST, BOOLEAN, value, constant(max))]));

/** `receiver[name](...given)`. */
export function callMethod(receiver: Expr, name: string, given: readonly Expr[], builder: RoutineBuilder): Expr {
  const type = typeOf(receiver);
  const method = type === 'string' || type === 'number' ? METHODS[type].get(name) : undefined;
  if (!method) throw new OutsideSubset(`the method "${name}" is not in the subset`);
  const { operation, parameters, result, cuts, safe } = method;
  if (given.length > parameters.length || /[NS]/.test(parameters.slice(given.length))) {
    throw new OutsideSubset(`"${name}" is called with ${given.length} arguments`);
  }
  const self = builder.pinned('this', builder.present(type === 'number' ? asDouble(receiver) : receiver));
  const args = given.map((arg, at) =>
    builder.pinned(name, (/n/i.test(parameters[at]) ? toNumber : toText)(arg, builder)),
  );
  const [first] = args;
  const pattern = LIKE_PATTERNS.get(name);
  if (pattern && args.length === 1 && first.kind === 'literal' && first.value !== null) {
    return call(LIKE, BOOLEAN, self, constant(pattern(String(first.value).replace(/[\\%_]/g, '\\$&'))));
  }
  if (cuts) builder.escapeIf(or([self, ...args].filter((each) => typeOf(each) === 'string').map(hasPairs)));
  if (safe && first) builder.escapeIf(isOutside(first, safe));
  const value = call(operation, result, self, ...args);
  // Past the end, these two give `undefined`.
  if (name === 'at') builder.escapeIf(compare('=', value, constant('')));
  if (name === 'codePointAt') builder.escapeIf(isOutside(value, [0, Infinity]));
  return value;
}
