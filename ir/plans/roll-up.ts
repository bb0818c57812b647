import { ref } from '../expressions/build.ts';
import type { Column } from '../expressions/expression.ts';
import { merging } from './accumulator.ts';
import { stateColumns } from './aggregation.ts';
import { readShared } from './build.ts';
import { splitAggregate } from './partial-aggregation.ts';
import type { AggregateNode, Compute, Relation } from './plan.ts';

/** The positions of some of an aggregate's keys, in ascending order. */
export type KeySet = readonly number[];

/**
 * Groups by several sets of an aggregate's keys. The rows are grouped once, by all keys. Any other set merges the
 * states of one with a single key more, if there is one, so each level of a ROLLUP reads only the level before it.
 * Gives the groups of a set under the aggregate's own columns.
 */
export function rollUp(aggregate: AggregateNode, sets: readonly KeySet[]): (set: KeySet) => Compute {
  const all = [...aggregate.keys.keys()];
  const states = stateColumns(aggregate.aggregations);
  const wanted = new Set(sets.map(String));
  const relationOf = (plan: AggregateNode): Relation => ({
    plan,
    columns: [...plan.keys.map(({ column }) => column), ...stateColumns(plan.aggregations)],
  });
  const levels = new Map([[String(all), relationOf({ ...splitAggregate(aggregate).partial, phase: undefined })]]);

  const parentOf = (set: KeySet): KeySet => {
    const finer = all.filter((key) => !set.includes(key)).map((key) => [...set, key].sort((a, b) => a - b));
    return finer.find((parent) => wanted.has(String(parent))) ?? all;
  };
  const levelOf = (set: KeySet): Relation => {
    const level = levels.get(String(set)) ?? merged(set, parentOf(set));
    levels.set(String(set), level);
    return level;
  };
  const merged = (set: KeySet, parent: KeySet): Relation => {
    const { plan: input, columns } = readShared('grouped', levelOf(parent));
    const copy = (column: Column): Column => ({ ...column });
    const keys = set.map((key) => columns[parent.indexOf(key)]).map((key) => ({ column: copy(key), expr: ref(key) }));
    const parts = columns.slice(parent.length);
    const aggregations = aggregate.aggregations.map(({ accumulator, columns: own }) => ({
      accumulator: merging(accumulator),
      columns: own.map(copy),
      args: parts.splice(0, own.length).map(ref),
    }));
    return relationOf({ kind: 'aggregate', phase: 'final', input, keys, aggregations });
  };

  return (set) => {
    const { plan, columns } = readShared('grouped', levelOf(set));
    const own = [...set.map((key) => aggregate.keys[key].column), ...states];
    return { kind: 'compute', input: plan, definitions: own.map((column, at) => ({ column, expr: ref(columns[at]) })) };
  };
}
