import { columnsIn } from '../../expressions/traverse.ts';
import { GROUP_ROWS } from '../../formats/encoded.ts';
import { isSeparable, splitAggregate } from '../../plans/partial-aggregation.ts';
import type { AggregateNode, Plan, Relation, Scan } from '../../plans/plan.ts';
import { copyRelation } from '../../plans/rename.ts';
import { rewriteNodes } from '../../plans/rewrite.ts';
import { outputColumns } from '../../plans/traverse.ts';
import type { TableSource } from '../../sources/table-source.ts';
import { familyOf } from '../../types.ts';
import { estimateRows } from '../estimates/cardinality.ts';

/** The rest is grouped twice, and each time as text. That pays while it is no more than this share of the rows. */
const MAX_REST = 1 / 3;

/**
 * Where some row groups have too many values for a key's merged dictionary, only those are grouped by text. The others
 * are grouped by codes, and the two results are merged.
 */
export const groupCodedRowsApart = (root: Plan): Plan =>
  rewriteNodes(root, (node) => (node.kind === 'aggregate' && groupedInParts(node)) || node);

function groupedInParts(aggregate: AggregateNode): Plan | undefined {
  const scan = scanBeneath(aggregate.input);
  if (!scan || scan.rowId || !aggregate.aggregations.every(isSeparable)) return undefined;
  const { table } = scan;
  const read = columnsIn(aggregate.keys.map(({ expr }) => expr));
  const key = scan.columns.find(
    ({ column, index }) => read.has(column) && familyOf(column.type) === 'text' && !table.dictionary(index),
  );
  // Fewer rows are grouped as text in less time than two more pipelines take to compile.
  const parts = key && estimateRows(aggregate.input) >= GROUP_ROWS ? table.splitByCodes?.(key.index) : undefined;
  if (!parts || parts.rest.rowCount > MAX_REST * table.rowCount) return undefined;

  const { partial, final } = splitAggregate(aggregate);
  const columns = outputColumns(partial);
  const over = (part: TableSource): Relation => {
    const copy = copyRelation({ plan: partial, columns });
    return {
      ...copy,
      plan: rewriteNodes(copy.plan, (node) => (node.kind === 'scan' ? { ...node, table: part } : node)),
    };
  };
  return final({ kind: 'union', inputs: [over(parts.coded), over(parts.rest)], columns });
}

function scanBeneath(plan: Plan): Scan | undefined {
  if (plan.kind === 'filter' || plan.kind === 'compute') return scanBeneath(plan.input);
  return plan.kind === 'scan' ? plan : undefined;
}
