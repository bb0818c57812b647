import { lookup } from '../../../expressions/build.ts';
import type { Expr, ValueTable } from '../../../expressions/expression.ts';
import { compareData, type Datum, type Scalar } from '../../../scalar.ts';
import { INTEGER, type SqlType } from '../../../types.ts';

/** The dictionary and the code, if the expression decodes one. */
export function asCoded(expr: Expr): { dictionary: ValueTable; code: Expr } | undefined {
  return expr.kind === 'lookup' && expr.table.isDictionary ? { dictionary: expr.table, code: expr.args[0] } : undefined;
}

export const entriesOf = (dictionary: ValueTable): readonly Datum[] => dictionary.values as readonly Datum[];

/** The sorted, distinct values of a list. */
export function dictionaryOf(type: SqlType, values: readonly Scalar[]): ValueTable {
  const entries = [...new Set(values)].filter((value) => value !== null).sort(compareData);
  return { type, first: 0, values: entries, isDictionary: true };
}

/** A table with each value's position in a dictionary that holds them all. */
export function codesFor(table: ValueTable, dictionary: ValueTable): ValueTable {
  const codes = new Map(dictionary.values.map((entry, code) => [entry, code]));
  return { ...table, type: INTEGER, values: table.values.map((value) => codes.get(value) ?? null) };
}

/** The code of a dictionary entry orders and compares like the entry, so it serves wherever the value would. */
export function codeOrValue(expr: Expr): Expr {
  return expr.kind === 'lookup' && expr.table.isDictionary ? expr.args[0] : expr;
}

/** The reverse of {@link codeOrValue}: what `original` has become once its code or value is `stored`. */
export function restored(original: Expr, stored: Expr): Expr {
  return original.kind === 'lookup' && original.table.isDictionary ? lookup(original.table, stored) : stored;
}
