import { lookup } from '../../../expressions/build.ts';
import { domainOf } from '../../../expressions/domain.ts';
import type { Expr, ValueTable } from '../../../expressions/expression.ts';
import { type Range, sizeOf } from '../../../range.ts';
import type { TableSource } from '../../../sources/table-source.ts';
import { familyOf, type SqlType } from '../../../types.ts';
import { codesFor, dictionaryOf } from './dictionaries.ts';

/** An array with this many places costs next to nothing, whether it holds groups or constants. */
const SMALL_TABLE = 1024;
/** Copying a constant for compiled code takes about as long as codes save on this many rows. */
const ROWS_PER_CONSTANT = 16;
/** Integers that fill a larger share of their range index an array as well as their codes would. */
const MAX_DENSITY = 1 / 4;

/** Whether a table of constants is small beside the rows that it serves. */
export const isAffordable = (entries: number, rows: () => number): boolean =>
  entries <= SMALL_TABLE || entries * ROWS_PER_CONSTANT <= rows();

/** How many values there could be. */
export const spanOf = (type: SqlType, range: Range | undefined): number =>
  familyOf(type) === 'float' ? Infinity : range && familyOf(type) === 'exact' ? Number(sizeOf(range)) : 0;

/** Whether a number could have more values than a small array has places. */
export const isSparse = (expr: Expr): boolean => spanOf(expr.type, domainOf(expr).range) > SMALL_TABLE;

/** The dictionary of a column of numbers, if its codes are much narrower. The estimates decide before anything is merged. */
export function numberDictionary(table: TableSource, index: number, rows: () => number): ValueTable | undefined {
  const { range, unique } = table.facts(index);
  const span = spanOf(table.columns[index].type, range);
  if (span <= SMALL_TABLE || unique || !table.estimates(index).hasDictionaries) return undefined;
  const { distinct } = table.estimates(index);
  return distinct <= MAX_DENSITY * span && isAffordable(distinct, rows) ? table.dictionary(index) : undefined;
}

/** A lookup of numbers that lie far apart, such as the months of timestamps, as one of their codes. */
export function withCodedResults(expr: Expr): Expr {
  if (expr.kind !== 'lookup' || expr.table.isDictionary) return expr;
  const { table } = expr;
  const span = spanOf(table.type, domainOf(expr).range);
  // A dictionary would make 0 of -0.
  if (span <= SMALL_TABLE || table.values.some((value) => Object.is(value, -0))) return expr;
  const dictionary = dictionaryOf(table.type, table.values);
  const { length } = dictionary.values;
  if (length === 0 || length > MAX_DENSITY * span) return expr;
  return lookup(dictionary, lookup(codesFor(table, dictionary), expr.args[0]));
}
