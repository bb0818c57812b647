import type { Column, Expr } from '../../expressions/expression.ts';
import type { Scan } from '../../plans/plan.ts';
import { compareData, type Datum } from '../../scalar.ts';
import { familyOf } from '../../types.ts';
import { impliedDisjunctions } from '../filters/disjunctions.ts';
import { columnsOf } from '../filters/predicates.ts';

/**
 * The terms that pick a stretch of a table, because they read only columns that ascend with its rows. They narrow every
 * such column: `year = 2000` leaves 366 of a calendar's keys, and those are likely to be the ones that the facts have.
 */
export function stretchTerms(terms: readonly Expr[], scan: Scan): Expr[] {
  const picksStretch = (term: Expr) => columnsOf(term).every((column) => ascends(column, scan));
  const others = terms.filter((term) => !picksStretch(term));
  return [...terms.filter(picksStretch), ...impliedDisjunctions(others, picksStretch)];
}

/** Only exact columns are known to be sorted. For text the sample tells. */
function ascends(column: Column, { table, columns }: Scan): boolean {
  const index = columns.find((scanned) => scanned.column === column)?.index;
  if (index === undefined) return false;
  if (familyOf(column.type) !== 'text') return table.facts(index).sorted;
  const { sample } = table.estimates(index);
  let latest: Datum = '';
  for (const value of sample) {
    if (value === null || compareData(latest, value) > 0) return false;
    latest = value;
  }
  return sample.length > 0;
}
