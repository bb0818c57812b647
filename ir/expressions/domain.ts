import { contains, hull, intersect, isEmpty, type Range, spanning } from '../range.ts';
import { boundsOf, familyOf, type SqlType } from '../types.ts';
import type { Call, Column, Domain, Expr, ValueTable } from './expression.ts';
import { decided, isNullLiteral } from './parameter-trace.ts';
import { DIVISIONS, EXACT_ARITHMETIC } from './primitives/exact.ts';
import { memoised, resultsOf } from './traverse.ts';

const ZERO: Range = { min: 0n, max: 0n };
const TRUTH: Range = { min: 0n, max: 1n };

export function columnDomain(column: Column): Domain {
  return column.domain ?? { nullable: true, range: boundsOf(column.type) };
}

/**
 * A range is rounded outwards to between 16 and 32 equal steps. That makes an array over it at most an eighth larger,
 * and lets it grow by some percent before its ends move.
 */
const ROUNDED_BITS = 5;

/**
 * The range that stands in a domain for one that was measured on the data. Domains are compiled in, so the same code
 * then serves a table from one insert to the next. What held a smaller range still holds it, and 0 stays outside.
 */
export function roundedRange(type: SqlType, { min, max }: Range): Range {
  const dropped = BigInt(Math.max(0, (max - min).toString(2).length - ROUNDED_BITS));
  const low = (1n << dropped) - 1n;
  const bounds = boundsOf(type);
  const sameSign = { min: min > 0n ? 1n : bounds.min, max: max < 0n ? -1n : bounds.max };
  return intersect({ min: min & ~low, max: max | low }, sameSign);
}

/** The domain of a value that comes from any one of several. */
export function unionOf(domains: readonly Domain[]): Domain {
  return domains.reduce((a, b) => ({ nullable: a.nullable || b.nullable, range: hull(a.range, b.range) }));
}

/**
 * What is proven about an expression's values, by interval arithmetic from the domains of its columns.
 * Both engines choose an integer's width from its domain, not its type, and check only what the domain leaves open.
 */
export const domainOf: (expr: Expr) => Domain = memoised((expr) => {
  const { args } = expr;
  const anyNullable = args.some((arg) => domainOf(arg).nullable);
  switch (expr.kind) {
    case 'column':
      return columnDomain(expr.column);
    case 'literal':
      if (isNullLiteral(expr)) return { nullable: true, range: ZERO };
      if (expr.parameter || familyOf(expr.type) !== 'exact') return { nullable: false, range: boundsOf(expr.type) };
      return { nullable: false, range: spanning(BigInt(expr.value ?? 0)) };
    case 'call': {
      const { yieldsNull = false, neverNull } = expr.operation;
      const range = intersect(uncheckedRange(expr), boundsOf(expr.type));
      return { nullable: yieldsNull || (anyNullable && !neverNull), range: isEmpty(range) ? ZERO : range };
    }
    case 'compare':
      return { nullable: anyNullable && expr.operator !== 'same', range: TRUTH };
    case 'isNull':
      return { nullable: false, range: TRUTH };
    case 'and':
    case 'or':
    case 'not':
    case 'in':
      return { nullable: anyNullable, range: TRUTH };
    case 'coalesce':
      return { nullable: args.every((arg) => domainOf(arg).nullable), range: unionOf(args.map(domainOf)).range };
    case 'case':
      return unionOf(resultsOf(expr).map(domainOf));
    case 'parameter':
      return { nullable: false, range: boundsOf(expr.type) };
    case 'lookup':
    case 'element': {
      const { nullable, range } = expr.kind === 'lookup' ? tableDomain(expr.table) : expr.domain;
      return { nullable: nullable || anyNullable, range };
    }
  }
});

/** The range of a call's result before it is checked against the bounds of its type. */
export function uncheckedRange(call: Call): Range {
  return call.operation.range?.(call.args.map((arg) => domainOf(arg).range)) ?? boundsOf(call.type);
}

export const mayOverflow = (call: Call): boolean => !contains(boundsOf(call.type), uncheckedRange(call));

export const mayBeZero = (expr: Expr): boolean => contains(domainOf(expr).range, ZERO);

/** Whether the node itself, given its operands, can raise an error. */
export function mayRaise(expr: Expr): boolean {
  if (expr.kind !== 'call') return false;
  const { operation, args } = expr;
  if (EXACT_ARITHMETIC.has(operation)) return mayOverflow(expr) || (DIVISIONS.has(operation) && mayBeZero(args[1]));
  const { total, totalFor } = operation;
  if (total || !totalFor) return !total;
  return !decided(args, (plain) => totalFor(plain.map((arg) => (arg.kind === 'literal' ? arg.value : undefined))));
}

/** Whether evaluating the expression can raise an error. If not, it is safe to run on rows that a filter drops. */
export const canFail: (expr: Expr) => boolean = memoised((expr) => mayRaise(expr) || expr.args.some(canFail));

export function tableDomain({ type, values, isDictionary }: ValueTable): Domain {
  if (isDictionary) return { nullable: false, range: rangeOfValues(type, [values[0], values[values.length - 1]]) };
  return { nullable: values.includes(null), range: rangeOfValues(type, values) };
}

function rangeOfValues(type: SqlType, values: ValueTable['values']): Range {
  if (familyOf(type) !== 'exact') return boundsOf(type);
  let min = values.find((value) => value !== null) ?? 0;
  let max = min;
  for (const value of values) {
    if (value !== null && value < min) min = value;
    if (value !== null && value > max) max = value;
  }
  return roundedRange(type, { min: BigInt(min), max: BigInt(max) });
}
