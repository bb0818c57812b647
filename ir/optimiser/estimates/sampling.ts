import { evaluate } from '../../expressions/evaluate.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { columnsIn } from '../../expressions/traverse.ts';
import type { Scan } from '../../plans/plan.ts';
import type { Scalar } from '../../scalar.ts';
import { isHarmless } from '../filters/predicates.ts';
import type { Profile } from './profile.ts';
import { conjunctionSelectivity } from './selectivity.ts';

/** Fewer hits than this are mostly noise. */
const TELLING_HITS = 8;

/**
 * The fraction of a table's rows that pass all the terms. The sample sees what statistics cannot: patterns, skew, and
 * terms that go together. Statistics take over where too few of its rows pass.
 */
export function sampledSelectivity(terms: readonly Expr[], scan: Scan, profile: Profile): number {
  const samples = new Map<Column, readonly Scalar[]>();
  const read = columnsIn(terms);
  for (const { column, index } of scan.columns) {
    if (read.has(column)) samples.set(column, scan.table.estimates(index).sample);
  }
  const size = samples.values().next().value?.length ?? 0;
  if (size === 0 || samples.size < read.size) return conjunctionSelectivity(terms, profile);

  const tested = terms.filter(isHarmless);
  const untested = terms.filter((term) => !isHarmless(term));
  let row = 0;
  let hits = 0;
  const sampled = (column: Column) => samples.get(column)?.[row] ?? null;
  const passes = (term: Expr) => evaluate(term, sampled) === 1;
  for (; row < size; row++) if (tested.every(passes)) hits++;

  const isReliable = hits >= TELLING_HITS || size >= scan.table.rowCount;
  const guess = isReliable ? hits / size : Math.min(conjunctionSelectivity(tested, profile), (hits + 1) / size);
  return Math.max(guess, (hits - 2) / size) * conjunctionSelectivity(untested, profile);
}
