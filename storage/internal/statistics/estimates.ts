import type { Encoded } from '../../../ir/formats/encoded.ts';
import { ARRAY_COST, type ReadCost, readCostOf, readNanos } from '../../../ir/formats/read-cost.ts';
import { sizeOf } from '../../../ir/range.ts';
import { compareData, type Datum, exactScalar, type Scalar } from '../../../ir/scalar.ts';
import type { ColumnEstimates, ColumnFacts } from '../../../ir/sources/statistics.ts';
import type { SqlType } from '../../../ir/types.ts';
import { once } from '../../once.ts';
import { rowsIn } from '../../row-counts.ts';
import type { Segment } from '../segment.ts';
import { sampledValues, type TableSample } from './sample.ts';
import { estimateDistinct } from './sketch.ts';

/** A full sample gives each bucket eight rows. Finer ones would show mostly noise. */
const HISTOGRAM_BUCKETS = 64;

/** What the estimates for a column are made from. */
export interface EstimateInputs {
  readonly column: number;
  readonly type: SqlType;
  readonly rowCount: number;
  readonly segments: readonly Segment[];
  readonly facts: ColumnFacts;
  sample(): TableSample;
}

/** Estimates for one column. Most queries need few of them, so each is worked out when it is first read. */
export function estimatesOf(evidence: EstimateInputs): ColumnEstimates {
  const { segments } = evidence;
  const stored = rowsIn(segments);
  const nullFraction = segments.reduce((sum, segment) => sum + segment.nullCount, 0) / Math.max(1, stored);
  const sample = once(() => sampledValues(evidence.sample(), evidence.column, evidence.type));
  const histogram = once(() => histogramOf(sample(), evidence));
  const readCost = once(() => typicalCost(segments));
  let distinct: number | undefined;
  return {
    nullFraction,
    hasRuns: 2 * segments.filter(({ encoded }) => hasRuns(encoded)).length > segments.length,
    hasDictionaries: 2 * segments.filter(({ encoded }) => encoded.kind === 'dict').length >= segments.length,
    get distinct() {
      distinct ??= distinctOf(evidence, Math.ceil(evidence.rowCount * (1 - nullFraction)));
      return distinct;
    },
    get readCost() {
      return readCost();
    },
    get histogram() {
      return histogram();
    },
    get sample() {
      return sample();
    },
  };
}

const hasRuns = (encoded: Encoded): boolean => 'runs' in encoded || (encoded.kind === 'dict' && hasRuns(encoded.codes));

/** A column seldom changes its format, so a few of its segments tell its cost. */
const COSTED_SEGMENTS = 5;

function typicalCost(segments: readonly Segment[]): ReadCost {
  const costs = segments
    .filter((_, at) => at % Math.ceil(segments.length / COSTED_SEGMENTS) === 0)
    .map(({ encoded, rows, block }) => readCostOf(encoded, rows, block.size))
    .sort((a, b) => readNanos(a) - readNanos(b));
  return costs[costs.length >> 1] ?? ARRAY_COST;
}

function distinctOf({ segments, facts }: EstimateInputs, values: number): number {
  if (facts.unique) return values;
  const sketches = segments.map(({ sketch }) => sketch);
  return Math.min(values, estimateDistinct(sketches), facts.range ? Number(sizeOf(facts.range)) : Infinity);
}

/** Evenly spaced values of the sorted sample, between the column's true extremes where those are known. */
function histogramOf(sample: readonly Scalar[], { type, facts: { range } }: EstimateInputs): Datum[] {
  const sorted = sample.filter((value) => value !== null).sort(compareData);
  if (sorted.length === 0 && !range) return [];
  const buckets = Math.max(1, Math.min(HISTOGRAM_BUCKETS, sorted.length - 1));
  return Array.from({ length: buckets + 1 }, (_, bound) => {
    if (range && bound === 0) return exactScalar(type, range.min);
    if (range && bound === buckets) return exactScalar(type, range.max);
    return sorted[Math.round((bound * (sorted.length - 1)) / buckets)];
  });
}
