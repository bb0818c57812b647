import type { PipelineSource, RangeFilter } from '../../ir/pipelines/program.ts';
import { intersect, type Range } from '../../ir/range.ts';
import type { Scalar } from '../../ir/scalar.ts';

/** The first key of a top-N's last row, once it has as many as it keeps. */
export type Cutoff = () => Scalar | undefined;

/**
 * The bounds of a scan's first filter, as they follow a top-N. They move only between two row groups, since a range
 * test relies on the zone maps having passed the very same bounds.
 */
export class RunningBound {
  bounds: Range;

  private constructor(
    readonly filter: RangeFilter,
    readonly side: keyof Range,
    private readonly cutoff: Cutoff,
  ) {
    this.bounds = filter.bounds;
  }

  static of(source: PipelineSource, cutoff: Cutoff): RunningBound | undefined {
    const filter = source.kind === 'scan' ? source.filters.at(0) : undefined;
    return filter?.kind === 'range' && filter.running ? new RunningBound(filter, filter.running, cutoff) : undefined;
  }

  /** Tells whether the bounds have moved. Rows that tie with the last one stay within them. */
  advance(): boolean {
    const { bounds, side } = this;
    const cutoff = this.cutoff();
    if (cutoff === undefined || cutoff === null) return false;
    this.bounds = intersect(bounds, { ...bounds, [side]: BigInt(cutoff) });
    return this.bounds[side] !== bounds[side];
  }
}
