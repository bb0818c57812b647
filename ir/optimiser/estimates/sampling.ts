import { SinterError } from '../../errors.ts';
import { ACCEPTS_ORDER, evaluate } from '../../expressions/evaluate.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { withoutConversion } from '../../expressions/simplify.ts';
import { columnsIn, isVolatile } from '../../expressions/traverse.ts';
import type { Scan } from '../../plans/plan.ts';
import type { Scalar } from '../../scalar.ts';
import type { TableSource } from '../../sources/table-source.ts';
import { familyOf } from '../../types.ts';
import type { PlanEstimates } from './profile.ts';
import { conjunctionSelectivity } from './selectivity.ts';

/** Fewer hits than this are mostly noise. */
const TELLING_HITS = 8;

/**
 * The fraction of a table's rows that pass all the terms. The sample sees what statistics cannot: patterns, skew, and
 * terms that go together. Statistics take over where too few of its rows pass.
 */
export function sampledSelectivity(terms: readonly Expr[], scan: Scan, profile: PlanEstimates): number {
  const samples = new Map<Column, readonly Scalar[]>();
  const read = columnsIn(terms);
  for (const { column, index } of scan.columns) {
    if (read.has(column)) samples.set(column, scan.table.estimates(index).sample);
  }
  const size = samples.values().next().value?.length ?? 0;
  const isComplete = samples.size === read.size && [...samples.values()].every(({ length }) => length === size);
  if (size === 0 || !isComplete) return conjunctionSelectivity(terms, profile);

  const hits = terms.some(isVolatile) ? undefined : countHits(terms, scan, samples, size);
  if (hits === undefined) return conjunctionSelectivity(terms, profile);
  if (hits >= TELLING_HITS || size >= scan.table.rowCount) return hits / size;
  return Math.max(Math.min(conjunctionSelectivity(terms, profile), (hits + 1) / size), (hits - 2) / size);
}

type Samples = ReadonlyMap<Column, readonly Scalar[]>;

/** A term is asked about alone, with others, and again after each rewrite. It is evaluated only once for a row. */
const knownOutcomes = new WeakMap<Expr, { readonly table: TableSource; readonly passes: boolean[] }>();

/** Those of some sampled rows that pass a term. */
function passing(term: Expr, rows: readonly number[], { table }: Scan, samples: Samples): number[] {
  const quick = comparing(term, rows, samples);
  if (quick) return quick;
  const known = knownOutcomes.get(term);
  const { passes } = known?.table === table ? known : { passes: new Array<boolean>(rows.length) };
  knownOutcomes.set(term, { table, passes });
  const [column, another] = columnsIn([term]);
  const values = another ? undefined : samples.get(column);
  const byValue = new Map<Scalar, boolean>();
  const kept: number[] = [];
  let row = 0;
  const read = (each: Column) => samples.get(each)?.[row] ?? null;
  for (let at = 0; at < rows.length; at++) {
    row = rows[at];
    if (passes[row] === undefined) {
      passes[row] = (values && byValue.get(values[row])) ?? evaluate(term, read) === 1;
      if (values) byValue.set(values[row], passes[row]);
    }
    if (passes[row]) kept.push(row);
  }
  return kept;
}

/** The commonest term, a comparison of a column with a number, takes less time than remembering its outcomes would. */
function comparing(term: Expr, rows: readonly number[], samples: Samples): number[] | undefined {
  if (term.kind !== 'compare' || familyOf(term.args[0].type) !== 'exact') return undefined;
  const [operand, constant] = [withoutConversion(term.args[0]), term.args[1]];
  const values = operand.kind === 'column' && samples.get(operand.column);
  const bound = constant.kind === 'literal' ? constant.value : null;
  if (!values || bound === null) return undefined;
  const [less, equal, greater] = [-1, 0, 1].map(ACCEPTS_ORDER[term.operator]);
  return rows.filter((row) => {
    const value = values[row];
    return value !== null && (value < bound ? less : value > bound ? greater : equal);
  });
}

/** How many sampled rows pass; absent if one raises an error, which is for the query itself to do or to avoid. */
function countHits(terms: readonly Expr[], scan: Scan, samples: Samples, size: number): number | undefined {
  try {
    return terms.reduce((rows, term) => passing(term, rows, scan, samples), [...new Array(size).keys()]).length;
  } catch (error) {
    if (error instanceof SinterError) return undefined;
    throw error;
  }
}
