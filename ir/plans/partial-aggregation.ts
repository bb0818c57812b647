import { internalError } from '../errors.ts';
import { ref } from '../expressions/build.ts';
import { merging } from './accumulator.ts';
import { type Aggregation, observesOrder } from './aggregation.ts';
import type { AggregateNode, Definition, Plan } from './plan.ts';

/** An aggregate in two phases. */
export interface TwoPhaseAggregate {
  /** Yields a state for each group in any part of the rows. It may be given further keys. */
  readonly partial: AggregateNode;
  /**
   * Merges the rows of any number of partial aggregates into the columns of the original. An accumulator that observes
   * order must get the parts in theirs.
   */
  final(states: Plan): AggregateNode;
}

/** Splits any aggregate of an optimised plan, which has no DISTINCT left. */
export function splitAggregate(aggregate: AggregateNode): TwoPhaseAggregate {
  if (aggregate.aggregations.some(({ distinct }) => distinct)) throw internalError('DISTINCT has no partial state');
  const keys = aggregate.keys.map(({ column, expr }): Definition => ({ column: { ...column }, expr }));
  const partials = aggregate.aggregations.map((aggregation) => ({
    ...aggregation,
    columns: aggregation.columns.map((column) => ({ ...column })),
  }));
  return {
    partial: { kind: 'aggregate', phase: 'partial', input: aggregate.input, keys, aggregations: partials },
    final: (input) => ({
      kind: 'aggregate',
      phase: aggregate.phase ?? 'final',
      input,
      keys: aggregate.keys.map(({ column }, at) => ({ column, expr: ref(keys[at].column) })),
      aggregations: aggregate.aggregations.map(({ columns, accumulator }, at) => ({
        columns,
        accumulator: merging(accumulator),
        args: partials[at].columns.map(ref),
      })),
    }),
  };
}

/** Whether a group's rows may be dealt out to parts in any way. */
export const isSeparable = (aggregation: Aggregation): boolean =>
  !aggregation.distinct && !aggregation.accumulator.quantile && !observesOrder(aggregation);
