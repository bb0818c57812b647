import { SinterError } from '../../errors.ts';
import { evaluate } from '../../expressions/evaluate.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { columnsIn, isVolatile } from '../../expressions/traverse.ts';
import type { Scan } from '../../plans/plan.ts';
import type { Scalar } from '../../scalar.ts';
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

  const hits = terms.some(isVolatile) ? undefined : countHits(terms, samples, size);
  if (hits === undefined) return conjunctionSelectivity(terms, profile);
  if (hits >= TELLING_HITS || size >= scan.table.rowCount) return hits / size;
  return Math.max(Math.min(conjunctionSelectivity(terms, profile), (hits + 1) / size), (hits - 2) / size);
}

/** How many sampled rows pass; absent if one raises an error, which is for the query itself to do or to avoid. */
function countHits(terms: readonly Expr[], samples: ReadonlyMap<Column, readonly Scalar[]>, size: number) {
  let row = 0;
  let hits = 0;
  const sampled = (column: Column) => samples.get(column)?.[row] ?? null;
  const passes = (term: Expr) => evaluate(term, sampled) === 1;
  try {
    for (; row < size; row++) if (terms.every(passes)) hits++;
    return hits;
  } catch (error) {
    if (error instanceof SinterError) return undefined;
    throw error;
  }
}
