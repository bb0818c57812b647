import { and, lookup, ref } from '../../../expressions/build.ts';
import { canFail, columnDomain, roundedRange } from '../../../expressions/domain.ts';
import type { Column, Expr } from '../../../expressions/expression.ts';
import { columnsIn, conjuncts, isVolatile, memoised } from '../../../expressions/traverse.ts';
import { filterNanos } from '../../../formats/read-cost.ts';
import { estimateSelectivity } from '../../../optimiser/estimates/cardinality.ts';
import type { Scan } from '../../../plans/plan.ts';
import { intersect, isEmpty, type Range, spanning } from '../../../range.ts';
import { rowBoundOf } from '../../../sources/table-source.ts';
import { familyOf } from '../../../types.ts';
import type { ScanColumn, ScanFilter, ScanSource } from '../../program.ts';
import { positionColumn } from '../codes/scanned-forms.ts';
import { type Demand, type Lowering, type RuntimeFilter, type Stream, streamOf } from '../stream.ts';
import { asRange, boundedColumn, rangeOfTerms } from './range-terms.ts';

/** A row id is its group's index, then 16 bits for the row. */
const ROW_IDS: Range = { min: 0n, max: 2n ** 48n };
/** A join's filter that passes more than this costs more than it saves, unless it is the whole join. */
const WORTHWHILE_FRACTION = 0.7;
/** A test that is made once for each run costs so little that it goes ahead of one which passes this much less. */
const PER_RUN_ADVANTAGE = 0.15;

/** Testing a bit-packed key against a set takes about this long. A format that adds less does not bear on the order. */
const KEY_TEST_NANOS = 0.5;
/** With nothing to go by, a filter is taken to keep this share of the rows. */
const UNTRIED_FRACTION = 0.3;

/** With the rows of this many large stores, a table outgrows the cache, and its columns are worth prefetching. */
const LARGE_TABLE = 16;

export function lowerScan(lowering: Lowering, scan: Scan, condition: Expr, demand: Demand): Stream {
  const { table } = scan;
  const { codes, runs, largeRows } = lowering.techniques;
  const isLarge = table.rowCount >= LARGE_TABLE * largeRows;
  const bindings = new Map<Column, Expr>();
  const columns = scan.columns.map(({ column, index }): ScanColumn => {
    const dictionary = codes && familyOf(column.type) === 'text' ? table.dictionary(index) : undefined;
    const { hasNulls, range = spanning(0n) } = table.facts(index);
    const { name, type } = column;
    const stored = dictionary
      ? positionColumn(name, dictionary.values.length, hasNulls)
      : { name, type, domain: { nullable: hasNulls, range: roundedRange(type, range) } };
    bindings.set(column, dictionary ? lookup(dictionary, ref(stored)) : ref(stored));
    const scanned: ScanColumn = {
      column: stored,
      index,
      coded: dictionary !== undefined,
      decoding: codes ? 'late' : 'early',
    };
    if (codes)
      lowering.specialiser.forms.register({ ...scanned, table, rows: () => rowsFor(column, scan, condition, demand) });
    return scanned;
  });
  const rowId = scan.rowId && { ...scan.rowId, domain: { nullable: false, range: ROW_IDS } };
  if (scan.rowId && rowId) bindings.set(scan.rowId, ref(rowId));

  const maxRows = 2 ** Math.ceil(Math.log2(rowBoundOf(table) + 1));
  const specialise = (expr: Expr) => lowering.specialiser.specialise(expr, { bindings, maxRows });
  const written = conjuncts(condition);
  const lowered = written.map((term) => conjuncts(specialise(term)));
  const terms = lowered.flat();
  const origins = new Map(lowered.flatMap((parts, at) => parts.map((part) => [part, written[at]])));
  const keys = keyFilters(scan, demand.filters, specialise);
  const filters = arrange(terms, [...keys.keys()]);
  const source: ScanSource = { kind: 'scan', table, columns, rowId, filters, isLarge, techniques: { codes, runs } };
  // A small table is scanned in less time than it takes to estimate its filters.
  const isCosted = codes && table.rowCount >= largeRows;
  const passing = isCosted
    ? filters.map((filter) => keys.get(filter) ?? sharePassing(filter, origins, scan))
    : undefined;
  const having = (fact: 'unique' | 'sorted') =>
    new Set(columns.filter(({ index }) => table.facts(index)[fact]).map(({ column }) => column));
  return {
    ...streamOf(source, bindings, maxRows),
    pipelines: [{ source, operators: [], passing }],
    bounds: boundsAfter(terms),
    conditions: lowered.filter((_, at) => !hasParameter(written[at])).flat(),
    unique: having('unique'),
    clustered: having('sorted'),
  };
}

const hasParameter: (expr: Expr) => boolean = memoised((expr) =>
  expr.kind === 'literal' ? expr.parameter : expr.args.some(hasParameter),
);

/** About how many of a column's values the scan reads: its own filters aside, others drop rows first. */
function rowsFor(column: Column, scan: Scan, condition: Expr, { filters, limit = Infinity }: Demand): number {
  const others = conjuncts(condition).filter((term) => !columnsIn([term]).has(column));
  const passing = others.length > 0 ? estimateSelectivity(and(others), scan) : 1;
  const joining = filters.map((offer) => Math.min(1, servedOffer(scan, offer)?.fraction ?? 1));
  return Math.min(
    limit,
    joining.reduce((rows, fraction) => rows * fraction, passing * scan.table.rowCount),
  );
}

/** Ranges go first, as they cost least. Terms on text, or that can fail, wait until the joins' filters have run. */
function arrange(terms: readonly Expr[], keys: readonly ScanFilter[]): ScanFilter[] {
  const ranges = new Map<Column, Expr[]>();
  const early: ScanFilter[] = [];
  const late: ScanFilter[] = [];
  for (const condition of terms) {
    const column = boundedColumn(condition);
    if (column) ranges.set(column, [...(ranges.get(column) ?? []), condition]);
    else (isCheap(condition) ? early : late).push({ kind: 'condition', condition });
  }
  return [
    ...[...ranges].map(([column, own]) => ({ kind: 'range' as const, column, bounds: rangeOfTerms(own), terms: own })),
    ...early,
    ...keys,
    ...late,
  ];
}

/** Estimates a filter by the plan's terms that it came from. One that may call a user's function is not tried out. */
function sharePassing(filter: ScanFilter, origins: ReadonlyMap<Expr, Expr>, scan: Scan): number {
  const isOwn = (term: Expr) =>
    filter.kind === 'range' ? filter.terms?.includes(term) : 'condition' in filter && term === filter.condition;
  const condition = and([...origins].filter(([term]) => isOwn(term)).map(([, origin]) => origin));
  return canFail(condition) ? UNTRIED_FRACTION : estimateSelectivity(condition, scan);
}

/** What the terms leave of each column's range. Parameters do not count, so that one module serves all their values. */
function boundsAfter(terms: readonly Expr[]): Map<Column, Range> {
  const ranges = new Map<Column, Range>();
  for (const term of terms) {
    const test = term.args.some((arg) => arg.kind === 'literal' && arg.parameter) ? undefined : asRange(term);
    if (!test) continue;
    const range = intersect(ranges.get(test.column) ?? columnDomain(test.column).range, test.bounds);
    if (!isEmpty(range)) ranges.set(test.column, range);
  }
  return ranges;
}

function isCheap(condition: Expr): boolean {
  const readsText = [...columnsIn([condition])].some((column) => familyOf(column.type) === 'text');
  return !readsText && !canFail(condition) && !isVolatile(condition);
}

/**
 * Takes the joins' offers that this scan can serve and that pay, each with the share of the rows that it keeps. Those
 * that drop most for their cost go first, and Bloom filters last.
 */
function keyFilters(
  scan: Scan,
  offers: readonly RuntimeFilter[],
  specialise: (expr: Expr) => Expr,
): Map<ScanFilter, number> {
  const taken = offers.flatMap((offer) => {
    const served = servedOffer(scan, offer);
    if (!served) return [];
    const { indexes, fraction } = served;
    if (fraction > WORTHWHILE_FRACTION && offer.store.layout !== 'set') return [];
    const keys = offer.keys.map((key, position) => offer.align(specialise(key), position));
    if (keys.some((key) => canFail(key) || isVolatile(key))) return [];
    offer.accept();
    const isPerRun = indexes.every((index) => scan.table.estimates(index).hasRuns);
    const nanos = indexes.reduce((sum, index) => sum + filterNanos(scan.table.estimates(index).readCost), 0);
    const cost = Math.max(1, nanos / KEY_TEST_NANOS);
    const gain = (1 - fraction) / cost + (offer.store.keySet === 'bloom' ? -1 : isPerRun ? PER_RUN_ADVANTAGE : 0);
    return [{ gain, fraction, filter: { kind: 'keys' as const, keys, store: offer.store } }];
  });
  return new Map(taken.sort((a, b) => b.gain - a.gain).map(({ filter, fraction }) => [filter, fraction]));
}

/** The table's columns that an offer's keys read, if they read no others, and the fraction of the rows that it passes. */
function servedOffer(
  { table, columns }: Scan,
  offer: RuntimeFilter,
): { indexes: number[]; fraction: number } | undefined {
  const indexes = [...columnsIn(offer.keys)].map((key) => columns.find(({ column }) => column === key)?.index);
  if (indexes.length === 0 || !indexes.every((index) => index !== undefined)) return undefined;
  const distinct = indexes.reduce((product, index) => product * table.estimates(index).distinct, 1);
  return { indexes, fraction: offer.rows / Math.max(Math.min(distinct, table.rowCount), offer.candidates, 1) };
}
