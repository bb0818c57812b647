import type { Column, Expr } from '../../expressions/expression.ts';
import type { Scan } from '../../plans/plan.ts';
import { compareData, type Datum } from '../../scalar.ts';
import { familyOf } from '../../types.ts';
import { impliedDisjunctions } from '../filters/disjunctions.ts';
import { columnsOf } from '../filters/predicates.ts';
import { type ColumnProfile, isSorted, type PlanEstimates } from './profile.ts';

/** With more of a column's values than this, the keys of a join may as well be scattered among them. */
const MAX_SHARE = 1 / 8;

/**
 * The terms that pick a stretch of a table, because they read only columns that ascend with its rows. They narrow every
 * such column: `year = 2000` leaves 366 of a calendar's keys, and those are likely to be the ones that the facts have.
 */
export function stretchTerms(terms: readonly Expr[], scan: Scan): Expr[] {
  const picksStretch = (term: Expr) => columnsOf(term).every((column) => ascends(column, scan));
  const others = terms.filter((term) => !picksStretch(term));
  return [...terms.filter(picksStretch), ...impliedDisjunctions(others, picksStretch)];
}

/** A join picks a stretch too, if it has far fewer keys than a sorted column: five years of sales do so in a calendar. */
export function stretchedBy(input: PlanEstimates, key: ColumnProfile, other: ColumnProfile): PlanEstimates {
  const share = isSorted(key) ? other.variety() / key.variety() : 1;
  if (share > MAX_SHARE) return input;
  const column = (wanted: Column) => {
    const before = input.column(wanted);
    if (!before || before.origin?.scan !== key.origin?.scan || !isSorted(before)) return before;
    return { ...before, variety: () => Math.max(1, before.variety() * share) };
  };
  return { rows: input.rows, column };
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
