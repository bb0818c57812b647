import type { TableInfo } from '../../ir/catalog.ts';
import type { Expr } from '../../ir/expressions/expression.ts';
import type { FileColumn } from '../../ir/files.ts';
import type { Plan, Scan } from '../../ir/plans/plan.ts';
import { inputsOf, nodesOf } from '../../ir/plans/traverse.ts';
import { boundsOf, familyOf } from '../../ir/types.ts';
import type { RowFilter } from '../../storage/external/interchange/batches.ts';
import { mayHold } from './pruning.ts';

/** Stands for files that are not loaded yet, so that a query can be planned. It promises nothing about the values. */
export function draftTable(name: string, columns: readonly FileColumn[], rowCount: number): TableInfo {
  return {
    name,
    columns: columns.map((column) => ({ ...column, notNull: false })),
    keys: [],
    rowCount: Math.max(rowCount, 2),
    facts(column) {
      const { type } = columns[column];
      return {
        hasNulls: true,
        range: familyOf(type) === 'exact' ? boundsOf(type) : undefined,
        unique: false,
        sorted: false,
      };
    },
    estimates: () => ({ nullFraction: 0, distinct: Math.max(rowCount, 1), hasRuns: false, histogram: [], sample: [] }),
    dictionary: () => undefined,
    storage: () => [],
  };
}

/** The part of a table that a plan can tell from the whole. */
export interface Needs {
  readonly positions: ReadonlySet<number>;
  readonly filter: RowFilter;
  /** The rows after so many are never read. */
  readonly limit: number;
}

/** What the scans of an optimised plan need of a table. */
export function needsOf(plan: Plan, table: TableInfo): Needs {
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
    const conditions = conditionsOf(scan);
    return (extentOf) => conditions.every((test) => mayHold(test, (column) => extentOf(names.get(column) ?? '')));
  });
  return {
    positions: new Set(scans.flatMap(({ columns }) => columns.map(({ index }) => index))),
    filter: (extentOf) => filters.some((filter) => filter(extentOf)),
    limit: Math.max(0, ...scans.map(limitOf)),
  };
}
