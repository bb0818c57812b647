import { and, compare, inSet, literal } from '../../../expressions/build.ts';
import type { Expr, Literal, ValueTable } from '../../../expressions/expression.ts';
import { derived, isNullLiteral } from '../../../expressions/parameter-trace.ts';
import { type Datum, indexesInSorted, indexInSorted, lowerBound } from '../../../scalar.ts';
import { familyOf, INTEGER } from '../../../types.ts';
import { asCoded, entriesOf } from './dictionaries.ts';

/** Gives the code that a value has in another dictionary, or `absent`, by default -1, if it has none. */
export type Translate = (from: ValueTable, code: Expr, to: ValueTable, absent?: number | null) => Expr;

/** Moves the constant of a predicate on dictionary entries into the domain of their codes, by binary search. */
export function predicateOnCodes(expr: Expr, translate: Translate): Expr {
  const coded = (expr.kind === 'in' || expr.kind === 'compare') && asCoded(expr.args[0]);
  if (!coded) return expr;
  const entries = entriesOf(coded.dictionary);
  if (expr.kind === 'in') {
    const codes = indexesInSorted(entries, expr.values).filter((code) => code >= 0);
    return codes.length > 0 ? inSet(coded.code, codes) : compare('=', coded.code, literal(INTEGER, -1));
  }
  const { operator, args } = expr;
  const other = asCoded(args[1]);
  const ignoresOrder = operator === '=' || operator === '<>' || operator === 'same';
  // Numbers compare as quickly as their codes, and so are not worth a translation.
  const translates = ignoresOrder && familyOf(args[0].type) === 'text';
  if (other && (translates || other.dictionary === coded.dictionary)) {
    return compare(operator, coded.code, translate(other.dictionary, other.code, coded.dictionary));
  }
  if (args[1].kind !== 'literal' || isNullLiteral(args[1])) return expr;
  const code = derived([args[1]], ([constant]) => {
    const { value, parameter } = constant as Literal;
    const found = indexInSorted(entries, value as Datum);
    if (found >= 0 || ignoresOrder) return literal(INTEGER, found, parameter);
    // A value between two entries compares as the next one does, or else as the one before.
    const next = lowerBound(entries, value as Datum);
    return literal(INTEGER, operator === '<' || operator === '>=' ? next : next - 1, parameter);
  });
  return compare(operator, coded.code, code);
}

/** A test of the index that equals a table of truth values, if the true ones are contiguous. */
export function asRangeTest({ first, values }: ValueTable, index: Expr): Expr | undefined {
  const [from, to] = [values.indexOf(1), values.lastIndexOf(1)];
  if (values.some((value, at) => value !== Number(at >= from && at <= to))) return undefined;
  const [min, max] = from < 0 ? [first, first - 1] : [first + from, first + to];
  return and([compare('>=', index, literal(INTEGER, min, true)), compare('<=', index, literal(INTEGER, max, true))]);
}
