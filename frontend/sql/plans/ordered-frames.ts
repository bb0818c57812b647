import { isNull, not, onlyIf, TRUE } from '../../../ir/expressions/build.ts';
import { sameExprs } from '../../../ir/expressions/equality.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { COUNT } from '../../../ir/functions/aggregate/accumulators.ts';
import type { Accumulate, OrderedGroup, RankedRows } from '../../../ir/functions/definition.ts';
import { convert } from '../../../ir/functions/typing/casts.ts';
import { integerLiteral } from '../../../ir/functions/typing/constants.ts';
import type { SortKey } from '../../../ir/plans/plan.ts';
import { type Span, spanBounds } from '../../../ir/plans/window.ts';
import { INTEGER } from '../../../ir/types.ts';
import { rankedIn } from './ordered-groups.ts';
import type { SortedPartition } from './partition.ts';
import { nullsLast } from './sort-keys.ts';
import type { Steps } from './steps.ts';

const ZERO = integerLiteral(0);

/**
 * The rows of each frame that meet a condition, in another order than the window's. That takes two more windows. One
 * sorts by that order, and so gives each row its place. The next puts the rows back, and slides over their places.
 */
export class ReorderedFrame {
  readonly #sorted: SortedPartition;
  readonly #restored: SortedPartition;

  constructor(
    steps: Steps,
    private readonly partition: SortedPartition,
    private readonly spans: readonly Span[],
    order: readonly SortKey[],
    private readonly condition: Expr = TRUE,
  ) {
    this.#sorted = order.length > 0 ? steps.window(partition.partitionBy, order) : partition;
    this.#restored = steps.window(partition.partitionBy, [nullsLast(partition.row)], this.#sorted);
  }

  /** In an operand of {@link accumulate}, how many rows of the frame are peers in the order. */
  get repeats(): Expr {
    return this.#restored.size;
  }

  /** Takes in the rows in order; if `distinct`, only one of each group of peers. */
  accumulate(distinct: boolean): Accumulate {
    return this.#restored.tally(this.#place(distinct ? this.#sorted.peerGroup : this.#sorted.row), this.spans);
  }

  /** The frame as if it were the partition. The current row stands where it would, even if it is no part of it. */
  get rows(): RankedRows {
    const { row, peerStart, peerEnd } = this.#sorted;
    const search = (finds: 'row' | 'count', target: Expr) =>
      this.#restored.search(this.#place(row), this.spans, finds, target);
    return {
      row: search('count', row),
      size: convert(this.partition.over(...this.spans)(COUNT, onlyIf(this.condition, TRUE))[0], INTEGER),
      peerStart: search('count', peerStart),
      peerEnd: search('count', peerEnd),
      fetch: (value, at) => this.#restored.fetch(value, search('row', at)),
    };
  }

  #place(position: Expr): Expr {
    return this.condition === TRUE ? position : onlyIf(this.condition, position);
  }
}

/** Each frame as a group. One that is the whole partition needs only to be sorted. */
export function orderedFrame(
  steps: Steps,
  partition: SortedPartition,
  spans: readonly Span[],
  descending: boolean,
): OrderedGroup {
  const isWhole = sameExprs(spanBounds(spans), [ZERO, partition.size]);
  const rankedWhole = (value: Expr, descends = false) =>
    rankedIn(steps.window(partition.partitionBy, [nullsLast(value, descends)]), value);
  const byValue = (value: Expr, descends: boolean) =>
    new ReorderedFrame(steps, partition, spans, [nullsLast(value, descends)], not(isNull(value)));
  return {
    descending,
    accumulate: (accumulator, ...operands) => partition.over(...spans)(accumulator, ...operands),
    rankedInRows: isWhole ? rankedWhole : undefined,
    ranked(value, descends) {
      if (isWhole) return rankedWhole(value, descends);
      const { size, fetch } = byValue(value, descends).rows;
      return (rank, fraction) => ({ value: fetch(value, rank(fraction, size)), count: size });
    },
    tallied(value) {
      const frame = byValue(value, false);
      return { repeats: frame.repeats, accumulate: frame.accumulate(true) };
    },
  };
}
