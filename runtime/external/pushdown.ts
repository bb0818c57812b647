import type { Expr } from '../../ir/expressions/expression.ts';
import type { Plan, Scan } from '../../ir/plans/plan.ts';
import { inputsOf, nodesOf } from '../../ir/plans/traverse.ts';
import type { TableSource } from '../../ir/sources/table-source.ts';
import { mayPass } from '../../ir/sources/zone-map.ts';
import type { RowFilter } from '../../storage/external/interchange/batches.ts';

/** The part of a table that a plan can tell from the whole. */
export interface Needs {
  readonly positions: ReadonlySet<number>;
  readonly filter: RowFilter;
  /** The rows after so many are never read. */
  readonly limit: number;
}

/** Projection, predicate and limit pushdown: what the scans of an optimised plan need of a table. */
export function needsOf(plan: Plan, table: TableSource): Needs {
  const nodes = [...nodesOf(plan)];
  const parentOf = (child: Plan) => {
    const parents = nodes.filter((node) => inputsOf(node).includes(child));
    return parents.length === 1 ? parents[0] : undefined;
  };
  const limitOf = (node: Plan): number => {
    const parent = parentOf(node);
    if (parent?.kind === 'limit') return parent.offset + (parent.count ?? Infinity);
    return parent?.kind === 'compute' ? limitOf(parent) : Infinity;
  };
  const conditionsOf = (node: Plan): Expr[] => {
    const parent = parentOf(node);
    return parent?.kind === 'filter' ? [parent.condition, ...conditionsOf(parent)] : [];
  };
  const scans = nodes.filter((node): node is Scan => node.kind === 'scan' && node.table === table);
  const filters = scans.map((scan): RowFilter => {
    const names = new Map(scan.columns.map(({ column, index }) => [column, table.columns[index].name]));
    const pushed = conditionsOf(scan).map((condition) => ({ kind: 'condition' as const, condition }));
    return (zoneMapOf) => mayPass(pushed, (column) => zoneMapOf(names.get(column) ?? ''));
  });
  return {
    positions: new Set(scans.flatMap(({ columns }) => columns.map(({ index }) => index))),
    filter: (zoneMapOf) => filters.some((filter) => filter(zoneMapOf)),
    limit: Math.max(0, ...scans.map(limitOf)),
  };
}
