import type { TableInfo } from '../../catalog.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { columnsIn } from '../../expressions/traverse.ts';

/** Guesses about the rows of a plan. Columns are looked up on demand, because a table gathers its estimates lazily. */
export interface Profile {
  readonly rows: number;
  column(column: Column): ColumnProfile | undefined;
}

export interface ColumnProfile {
  /** The stored column that the values come from. */
  readonly origin?: { readonly table: TableInfo; readonly index: number };
  /**
   * How many different values the rows draw from. Only a predicate on the column itself lowers this. Others thin
   * the rows out evenly, so the chance that two values are equal stays the same in whatever order the joins run.
   */
  variety(): number;
}

const UNKNOWN_VARIETY = 200;

/** The profile of a table's column. */
export function storedColumn(table: TableInfo, index: number): ColumnProfile {
  const variety = () => Math.max(1, table.facts(index).unique ? table.rowCount : table.estimates(index).distinct);
  return { origin: { table, index }, variety };
}

/** The profile of an expression's values. */
export function profileOfExpr(expr: Expr, input: Profile): ColumnProfile {
  if (expr.kind === 'column') return input.column(expr.column) ?? { variety: () => UNKNOWN_VARIETY };
  const variety = () => {
    if (expr.type.kind === 'boolean') return 2;
    const varieties = [...columnsIn([expr])].map((column) => input.column(column)?.variety() ?? UNKNOWN_VARIETY);
    return varieties.reduce((most, next) => Math.max(most, next), 1);
  };
  return { variety };
}

/** The {@link ColumnProfile.variety variety} of an expression's values. */
export const varietyOf = (expr: Expr, input: Profile): number => profileOfExpr(expr, input).variety();

/** The rows of the table that an expression is a column of, if it is one. */
export const originRows = (expr: Expr, input: Profile): number | undefined =>
  profileOfExpr(expr, input).origin?.table.rowCount;

/** The profile of rows that have the columns of two inputs. */
export function sideBySide(left: Profile, right: Profile, rows: number): Profile {
  return { rows, column: (column) => left.column(column) ?? right.column(column) };
}
