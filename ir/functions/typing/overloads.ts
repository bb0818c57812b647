import { SinterError } from '../../errors.ts';
import type { Expr } from '../../expressions/expression.ts';
import { INTEGER, isNested, JSON_AS_WRITTEN, type SqlType, typeName } from '../../types.ts';
import type { Overload, OverloadedEntry, OverloadParameter } from '../definition.ts';
import { asDocument, isJson } from '../json/values.ts';
import { isLambda } from '../lists/lambda.ts';
import { convert, resolveAs, resolved } from './casts.ts';
import { asNested } from './shaped-text.ts';
import { coercionOf, decimalWith, isExactNumber, isInteger, UNRESOLVED, wholeDigitsOf } from './type-classes.ts';

/** The conversions between other types than integers that a call makes by itself, and how far each goes. */
const WIDENINGS: Readonly<Record<string, number>> = {
  'real double': 10,
  'date timestamp': 10,
  'date timestamptz': 20,
  'timestamp timestamptz': 10,
  'time interval': 20,
};

/** How badly a typed argument fits a parameter. The numbers only rank: its own type, a wider one, DOUBLE or a coercion, then any. */
function distance(type: SqlType, param: OverloadParameter): number {
  if (param === 'any' || param === 'unresolved') return 40;
  if (param === 'integer') return isInteger(type) ? 0 : Infinity;
  if (param === 'exact') return type.kind === 'decimal' ? 0 : isInteger(type) ? 15 : Infinity;
  if (param === 'json') return isJson(type) ? 0 : type.kind === 'varchar' ? 10 : isNested(type) ? 50 : Infinity;
  if (isJson(type) && (param === 'list' || (typeof param === 'object' && param.kind === 'varchar')))
    return param === 'list' ? 45 : 35;
  if (typeof param === 'string' || isNested(param)) {
    const kind = typeof param === 'string' ? param : param.kind;
    if (type.kind !== 'varchar') return type.kind === kind ? 0 : Infinity;
    return type.shape?.kind === kind ? 5 : param === 'list' && !type.shape ? 45 : Infinity;
  }
  if (type.kind === param.kind) return 0;
  if (type.kind === 'enum' && param.kind === 'varchar') return 45;
  if (isInteger(type) && isInteger(param)) return wholeDigitsOf(type) < wholeDigitsOf(param) ? 10 : 25;
  if ((isExactNumber(type) && param.kind === 'double') || coercionOf(type, param)) return 30;
  return WIDENINGS[`${type.kind} ${param.kind}`] ?? Infinity;
}

/** An unresolved literal fits anything, but prefers the type of another argument, and then text. */
function guessDistance(param: OverloadParameter, args: readonly Expr[]): number {
  if (args.some((other) => other.type !== UNRESOLVED && distance(other.type, param) === 0)) return 0;
  return typeof param === 'object' && param.kind === 'varchar' ? 1 : 2;
}

const paramAt = ({ params }: Overload<never>, index: number): OverloadParameter =>
  params[Math.min(index, params.length - 1)];

function totalDistance(overload: Overload<never>, args: readonly Expr[]): number {
  const { params, required = params.length, variadic } = overload;
  if (args.length < required || (args.length > params.length && !variadic)) return Infinity;
  if (overload.claims) return overload.claims(args) ? -1 : Infinity;
  return args.reduce((sum, arg, i) => {
    const [{ type }, param] = [arg, paramAt(overload, i)];
    if (param === 'lambda' || isLambda(arg)) return param === 'lambda' && isLambda(arg) ? sum : Infinity;
    return sum + (type !== UNRESOLVED ? distance(type, param) : variadic ? 0 : guessDistance(param, args));
  }, 0);
}

/** Converts an argument for its parameter. */
function fit(arg: Expr, param: OverloadParameter, args: readonly Expr[]): Expr {
  switch (param) {
    case 'unresolved':
    case 'lambda':
      return arg;
    case 'json':
      return isNested(arg.type) ? convert(arg, JSON_AS_WRITTEN) : asDocument(arg);
    case 'any':
      return resolved(arg);
    case 'integer':
      return resolveAs(arg, args.find((other) => isInteger(other.type))?.type ?? INTEGER);
    case 'exact':
      return resolveAs(arg, decimalWith(1, 0));
    case 'list':
    case 'struct':
    case 'map':
      return asNested(arg, param, args);
    default:
      return convert(arg, param);
  }
}

/** An overload's parameters as the reference and error messages show them. */
export function signatureOf({ params, required = params.length, variadic }: Overload<never>): string {
  const names = params.map((param) =>
    typeof param === 'string' ? param.replace('unresolved', 'any') : typeName(param),
  );
  return `(${names.map((name, i) => (i < required ? name : `[${name}]`)).join(', ')}${variadic ? ', …' : ''})`;
}

/** Builds a call with the overload that fits best, or the first of those that fit equally well. */
export function applyEntry<Context>(entry: OverloadedEntry<Context>, args: readonly Expr[], context: Context): Expr {
  const distances = entry.overloads.map((overload) => totalDistance(overload, args));
  const least = Math.min(...distances);
  if (least === Infinity) {
    const [name] = entry.names;
    const given = args.map((arg) => (isLambda(arg) ? 'lambda' : typeName(arg.type))).join(', ');
    const accepted = /^\w/.test(name) ? `; it takes ${entry.overloads.map(signatureOf).join(' or ')}` : '';
    throw new SinterError(
      'TYPE_MISMATCH',
      `${accepted ? 'function' : 'operator'} ${name} does not take (${given})${accepted}`,
    );
  }
  const overload = entry.overloads[distances.indexOf(least)];
  return overload.build(
    args.map((arg, i) => fit(arg, paramAt(overload, i), args)),
    context,
  );
}
