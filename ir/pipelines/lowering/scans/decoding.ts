import { canFail } from '../../../expressions/domain.ts';
import type { Column, Expr } from '../../../expressions/expression.ts';
import { LANE_ARITHMETIC } from '../../../expressions/primitives/exact.ts';
import { columnsIn, isConstant, memoised } from '../../../expressions/traverse.ts';
import { type ReadCost, readNanos } from '../../../formats/read-cost.ts';
import { familyOf } from '../../../types.ts';
import type { Decoding, Operator, ScanColumn, ScanFilter, ScanSource, Sink } from '../../program.ts';
import { expressionsRead } from '../../reads.ts';

/** In ns for each value, as `npm run bench -- decoding` shows them on bit-packed integers. */
const COSTS = {
  /** To unpack it in SIMD. */
  unpack: 0.1,
  /** To do so, and write it to an array. */
  fill: 0.15,
  /** To test it there in SIMD, beyond the test of a packed code. */
  test: 0.05,
  /** To unpack it alone, beyond a load from an array. */
  alone: 0.35,
  /** To read it from a large table without the prefetching that a scan in vectors goes without. */
  unfetched: 0.1,
};

/** A join's keys are tested in SIMD, or once for each run, while this share of the rows is left. */
const DENSE = 0.3;

/** The share of its rows that a filter or a join after the scan is taken to keep. To err low is to decode late. */
const KEPT_BY_OPERATOR = 0.25;

/** A filter, or all the operators together, as a reader of some columns. */
interface Reader {
  readonly columns: ReadonlySet<Column>;
  /** The share of the table's rows that it reads. */
  readonly fraction: number;
  /** What it reads: codes or runs where the format lets it, blocks of values in SIMD, or one value at a time. */
  readonly reads: 'codes' | 'runs' | 'blocks' | 'rows';
}

interface Choice {
  readonly decoding: Decoding;
  /** The time for each row of the table, against decoding late. */
  readonly saves: number;
}

const LATE: Choice = { decoding: 'late', saves: 0 };

/**
 * Chooses for each column of a scan when to decode it. `passing` has the share of its rows that each filter keeps.
 * Decoding late costs nothing for a dropped row, but each reader decodes for itself, and a row at a time unless it works
 * in SIMD. Decoding into an array costs the same whoever reads it.
 */
export function chooseDecoding(
  scan: ScanSource,
  passing: readonly number[],
  stages: readonly (Operator | Sink)[],
): ScanSource {
  const costOf = ({ index }: ScanColumn) => scan.table.estimates(index).readCost;
  let left = 1;
  const filters = scan.filters.map((filter, at) => {
    const reader = filterReader(filter, left);
    left *= Math.min(1, passing[at]);
    return reader;
  });
  const withRuns = new Set(scan.columns.filter((each) => costOf(each).access === 'runs').map(({ column }) => column));
  const inBlocks = filters.every(({ reads }, at) => reads !== 'rows' && scan.filters[at].kind !== 'keys');
  const operators = stageReaders(stages, left, inBlocks && addsUpBlocks(stages, withRuns) ? 'blocks' : 'rows');
  const choices = scan.columns.map((each) => {
    const reads = ({ columns }: Reader) => columns.has(each.column);
    return cheapest(each.column, costOf(each), filters.filter(reads), operators.find(reads));
  });
  const unfetched = scan.isLarge && filters.length > 0 ? COSTS.unfetched : 0;
  const saving = choices.reduce((sum, { decoding, saves }) => sum + (decoding === 'late' ? -unfetched : saves), 0);
  if (saving <= 0) return scan;
  return { ...scan, columns: scan.columns.map((each, at) => ({ ...each, decoding: choices[at].decoding })) };
}

function cheapest(column: Column, cost: ReadCost, filters: readonly Reader[], operator?: Reader): Choice {
  if (cost.access !== 'decoding') return LATE;
  const isText = familyOf(column.type) === 'text';
  // An array of text is filled a row at a time, and loses the codes that the filters would test.
  if (isText && filters.every(({ reads }) => reads === 'codes')) return LATE;
  const alone = isText ? 0 : COSTS.alone;
  const nanosOf = ({ fraction, reads }: Reader) => {
    if (reads === 'codes' ? cost.inPlace !== 'none' : reads === 'runs' && cost.inPlace === 'all') return 0;
    return readNanos(cost, fraction) + (reads === 'rows' ? alone : COSTS.unpack) * fraction;
  };
  const filtering = filters.reduce((sum, reader) => sum + nanosOf(reader), 0);
  const filling = readNanos(cost) + COSTS.fill;
  const late = filtering + (operator ? nanosOf(operator) : 0);
  const early = filling + filters.length * COSTS.test;
  const saves = late - Math.min(early, filtering + filling);
  return saves > 0 ? { decoding: early < filtering + filling ? 'early' : 'operators', saves } : LATE;
}

/** Ranges and conditions on numbers take all the rows in SIMD, whatever the filters before them have left. */
function filterReader(filter: ScanFilter, left: number): Reader {
  if (filter.kind === 'range') return { columns: new Set([filter.column]), fraction: 1, reads: 'codes' };
  if (filter.kind === 'keys') {
    const isDense = left > DENSE && filter.store.keySet !== 'bloom' && filter.keys.every(fitsLanes);
    return { columns: columnsIn(filter.keys), fraction: isDense ? 1 : left, reads: isDense ? 'runs' : 'rows' };
  }
  const { condition } = filter;
  const columns = columnsIn([condition]);
  if (isMatch(condition)) return { columns, fraction: left, reads: 'codes' };
  return fitsLanes(condition) ? { columns, fraction: 1, reads: 'blocks' } : { columns, fraction: left, reads: 'rows' };
}

/** Compressed text is compared with a constant, or searched for one, as it is. */
function isMatch(condition: Expr): boolean {
  if (condition.kind === 'not') return isMatch(condition.args[0]);
  const [text, ...others] = condition.args;
  return text?.kind === 'column' && familyOf(text.type) === 'text' && others.every(isConstant);
}

const fitsLanes: (expr: Expr) => boolean = memoised((expr) => {
  const isScalar = expr.kind === 'call' && (!LANE_ARITHMETIC.has(expr.operation) || canFail(expr));
  return !isScalar && familyOf(expr.type) !== 'text' && expr.args.every(fitsLanes);
});

/** The operators share one decoding of each value, so a column's first reader among them is the one that counts. */
function stageReaders(stages: readonly (Operator | Sink)[], fraction: number, reads: Reader['reads']): Reader[] {
  let left = fraction;
  return stages.map((stage) => {
    const reader = { columns: columnsIn(alwaysRead(stage)), fraction: left, reads };
    const mayMiss = stage.kind === 'probe' && stage.mode === 'inner' && (!stage.keysPresent || stage.residual);
    if (stage.kind === 'filter' || mayMiss) left *= KEPT_BY_OPERATOR;
    return reader;
  });
}

/** Most rows lose to a top N at their first key, and `first` reads its operand once for each group. */
function alwaysRead(stage: Operator | Sink): readonly Expr[] {
  if (stage.kind === 'collect' && stage.store.limit !== undefined) {
    const { columns, order } = stage.store;
    return order.slice(0, 1).map(({ column }) => stage.values[columns.indexOf(column)]);
  }
  if (stage.kind !== 'group') return expressionsRead(stage);
  const folded = stage.args.filter((_, at) => stage.store.aggregates[at].accumulator.update !== 'first');
  return [...stage.keys, ...folded.flat()];
}

/** A grouping of exact numbers adds up blocks in SIMD if it has no keys, or only keys with runs. */
function addsUpBlocks([stage]: readonly (Operator | Sink)[], withRuns: ReadonlySet<Column>): boolean {
  return (
    stage.kind === 'group' &&
    [...columnsIn(stage.keys)].every((column) => withRuns.has(column)) &&
    stage.args.flat().every((arg) => familyOf(arg.type) === 'exact' && fitsLanes(arg))
  );
}
