import type { Column } from '../../expressions/expression.ts';
import { conjuncts } from '../../expressions/traverse.ts';
import { compute, singleRow } from '../../plans/build.ts';
import type { AggregateNode, Join, Plan, Relation, Unnested, Window } from '../../plans/plan.ts';
import { isSingleRow } from '../../plans/properties.ts';
import { mapInputs, oncePerSource } from '../../plans/rewrite.ts';
import { callColumns, definedColumns, outputColumns } from '../../plans/traverse.ts';
import { isLookup } from '../joins/elimination.ts';
import { leadsFamily, livenessOf } from './liveness.ts';

type IsLive = (column: Column) => boolean;

/** Projection pushdown: drops the columns that the result does not depend on, and the nodes that only define them. */
export function pruneColumns(root: Relation): Plan {
  const live = livenessOf(root);
  const isLive: IsLive = (column) => live.columns.has(column);
  const neededOf = (source: Relation, columns: readonly Column[]) =>
    columns.filter((_, i) => live.positions.get(source)?.has(i));
  const pruneSource = oncePerSource(
    (source): Relation => ({ plan: prune(source.plan), columns: neededOf(source, source.columns) }),
  );
  const prune = (plan: Plan): Plan => {
    if (plan.kind === 'join' && isLookup(plan) && !definedColumns(plan.right).some(isLive)) return prune(plan.left);
    return plan.kind === 'shared'
      ? { ...plan, source: pruneSource(plan.source), columns: neededOf(plan.source, plan.columns) }
      : pruneNode(mapInputs(plan, prune), isLive);
  };
  return prune(root.plan);
}

function pruneNode(plan: Plan, isLive: IsLive): Plan {
  switch (plan.kind) {
    case 'scan': {
      const rowId = plan.rowId && isLive(plan.rowId) ? plan.rowId : undefined;
      return { ...plan, columns: plan.columns.filter(({ column }) => isLive(column)), rowId };
    }
    case 'values':
    case 'union': {
      if (plan.columns.every(isLive)) return plan;
      const kept = <T>(items: readonly T[]): T[] => items.filter((_, i) => isLive(plan.columns[i]));
      const columns = kept(plan.columns);
      if (plan.kind === 'values') return { ...plan, columns, rows: plan.rows.map(kept) };
      return { ...plan, columns, inputs: plan.inputs.map((input) => ({ ...input, columns: kept(input.columns) })) };
    }
    case 'compute':
      return compute(
        plan.input,
        plan.definitions.filter(({ column }) => isLive(column)),
      );
    case 'series': {
      const needed = new Set(plan.lists?.filter(({ column }) => isLive(column)).map(({ family }) => family));
      const isKept = (list: Unnested) =>
        isLive(list.column) || !list.family || (!needed.has(list.family) && leadsFamily(list, plan));
      return plan.lists ? { ...plan, lists: plan.lists.filter(isKept) } : plan;
    }
    case 'join':
      return onlyAddsDeadColumns(plan, isLive) ? plan.left : plan;
    case 'aggregate':
      return pruneAggregate(plan, isLive);
    case 'window':
      return pruneWindow(plan, isLive);
    default:
      return plan;
  }
}

function onlyAddsDeadColumns({ type, right, condition, mark }: Join, isLive: IsLive): boolean {
  if (mark) return !isLive(mark);
  const keepsEachRow = type === 'left' || (type === 'inner' && conjuncts(condition).length === 0);
  return keepsEachRow && isSingleRow(right) && !outputColumns(right).some(isLive);
}

function pruneAggregate(plan: AggregateNode, isLive: IsLive): Plan {
  const aggregations = plan.aggregations.filter(({ columns }) => columns.some(isLive));
  if (plan.keys.length + aggregations.length === 0) return singleRow();
  const keys = plan.keys.filter(({ column, expr }) => expr.kind !== 'literal' || isLive(column));
  // One key must stay, or an empty input would yield a row.
  return { ...plan, aggregations, keys: keys.length > 0 ? keys : plan.keys.slice(0, 1) };
}

function pruneWindow(plan: Window, isLive: IsLive): Plan {
  if (!definedColumns(plan).some(isLive)) return plan.input;
  const calls = plan.calls
    .filter((call) => callColumns(call).some(isLive))
    .map((call) =>
      call.kind === 'frame'
        ? { ...call, aggregations: call.aggregations.filter(({ columns }) => columns.some(isLive)) }
        : call,
    );
  return { ...plan, calls };
}
