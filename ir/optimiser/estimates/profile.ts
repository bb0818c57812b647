import { domainOf } from '../../expressions/domain.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { ARRAY_COST, type ReadCost } from '../../formats/read-cost.ts';
import type { Scan } from '../../plans/plan.ts';
import { sizeOf } from '../../range.ts';
import type { TableSource } from '../../sources/table-source.ts';
import { familyOf } from '../../types.ts';
import { columnsOf } from '../filters/predicates.ts';

/** Guesses about the rows of a plan. Columns are looked up on demand, because a table gathers its estimates lazily. */
export interface PlanEstimates {
  readonly rows: number;
  column(column: Column): ColumnProfile | undefined;
}

export interface ColumnProfile {
  /** The stored column that the values come from. */
  readonly origin?: { readonly table: TableSource; readonly index: number; readonly scan: Scan };
  /** No value repeats. */
  readonly unique?: boolean;
  /**
   * How many different values the rows draw from. Only a predicate on the column itself lowers this. Others thin
   * the rows out evenly, so the chance that two values are equal stays the same in whatever order the joins run.
   */
  variety(): number;
}

/** A round guess at the distinct values of a column without statistics: more than a flag's, and fewer than a key's. */
const UNKNOWN_VARIETY = 200;

/** The profile of a table's column. */
export function storedColumn(scan: Scan, index: number): ColumnProfile {
  const { table } = scan;
  const { unique } = table.facts(index);
  const variety = () => Math.max(1, unique ? table.rowCount : table.estimates(index).distinct);
  return { origin: { table, index, scan }, unique, variety };
}

/** Whether the values come from a stored column that ascends with its rows. */
export const isSorted = ({ origin }: ColumnProfile): boolean => origin?.table.facts(origin.index).sorted === true;

/** The profile of an expression's values. */
export function profileOfExpr(expr: Expr, input: PlanEstimates): ColumnProfile {
  if (expr.kind === 'column') return input.column(expr.column) ?? { variety: () => UNKNOWN_VARIETY };
  const variety = () => {
    const varieties = columnsOf(expr).map((column) => input.column(column)?.variety() ?? UNKNOWN_VARIETY);
    const possible = familyOf(expr.type) === 'exact' ? Number(sizeOf(domainOf(expr).range)) : Infinity;
    return Math.min(
      possible,
      varieties.reduce((most, next) => Math.max(most, next), 1),
    );
  };
  return { variety };
}

/** The {@link ColumnProfile.variety variety} of an expression's values. */
export const varietyOf = (expr: Expr, input: PlanEstimates): number => profileOfExpr(expr, input).variety();

/** What it costs to read each stored column that an expression's values come from. */
export function readCostsOf(expr: Expr, input: PlanEstimates): ReadCost[] {
  return columnsOf(expr).map((column) => {
    const origin = input.column(column)?.origin;
    return origin?.table.estimates(origin.index).readCost ?? ARRAY_COST;
  });
}

/** Makes each guess once. A column may draw on the same earlier one by two ways, at every level of a plan. */
export function remembering({ rows, column: find }: PlanEstimates): PlanEstimates {
  const known = new Map<Column, ColumnProfile | undefined>();
  const column = (wanted: Column) => {
    if (!known.has(wanted)) {
      const found = find(wanted);
      known.set(wanted, found && withOneVariety(found));
    }
    return known.get(wanted);
  };
  return { rows, column };
}

function withOneVariety({ origin, unique, variety }: ColumnProfile): ColumnProfile {
  let known: number | undefined;
  return { origin, unique, variety: () => (known ??= variety()) };
}

/** The profile of rows that have the columns of two inputs. It remembers them, as joins may nest very deep. */
export function sideBySide(left: PlanEstimates, right: PlanEstimates, rows: number): PlanEstimates {
  const known = new Map<Column, ColumnProfile | undefined>();
  const column = (wanted: Column) => {
    if (!known.has(wanted)) known.set(wanted, left.column(wanted) ?? right.column(wanted));
    return known.get(wanted);
  };
  return { rows, column };
}

/** The same columns, once a row may occur several times. */
export function repeated(input: PlanEstimates): PlanEstimates {
  const column = (wanted: Column) => {
    const before = input.column(wanted);
    return before?.unique ? { ...before, unique: false } : before;
  };
  return { rows: input.rows, column };
}

/** Whether an expression yields text that travels as its bytes, for want of a dictionary. */
export function isPlainText(expr: Expr, input: PlanEstimates): boolean {
  if (familyOf(expr.type) !== 'text') return false;
  const [column, ...others] = columnsOf(expr);
  if (others.length > 0) return true;
  // A function of one code or number is tabulated, which gives it a dictionary.
  if (!column || familyOf(column.type) !== 'text') return false;
  const origin = input.column(column)?.origin;
  return !origin?.table.dictionary(origin.index);
}
