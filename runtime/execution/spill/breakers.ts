import type { Column } from '../../../ir/expressions/expression.ts';
import { estimateRows } from '../../../ir/optimiser/estimates/cardinality.ts';
import type { AggregateNode, AsofJoin, Join, Limit, Plan, Relation, Sort, Window } from '../../../ir/plans/plan.ts';
import { inputsOf, nodesOf } from '../../../ir/plans/traverse.ts';
import { familyOf } from '../../../ir/types.ts';
import { subrelation } from './subplans.ts';

/** A node that stores rows, and can be evaluated in pieces. */
export type PipelineBreaker = AggregateNode | AsofJoin | Join | Window | Sort | Limit;

/** About what a row of these columns takes in a store, with its share of a directory. */
export const rowBytes = (columns: readonly Column[]): number =>
  columns.reduce((sum, { type }) => sum + (familyOf(type) === 'text' ? 64 : 12), 16);

function isBreaker(node: Plan): node is PipelineBreaker {
  if (node.kind === 'aggregate') return node.keys.length > 0;
  if (node.kind === 'asof') return node.leftKeys.length > 1;
  // A limit may be all that ends a recursion, so the two stay in one query.
  if (node.kind === 'limit') return ![...nodesOf(node)].some(({ kind }) => kind === 'recursion');
  return node.kind === 'join' || node.kind === 'window' || node.kind === 'sort';
}

/** The subtree whose rows a breaker stores. */
function storedBy(node: PipelineBreaker): Plan {
  if (node.kind === 'join') return node[node.build ?? 'right'];
  if (node.kind === 'asof') return node.right;
  return node.kind === 'aggregate' ? node : node.input;
}

/**
 * The breaker with the largest store, by the optimiser's estimates. A wrong guess costs only time: the true culprit
 * then lies in its input or in what remains of the query, and each of those is tried and divided in its turn.
 */
export function largestBreaker(relation: Relation): { node: PipelineBreaker; bytes: number } | undefined {
  let largest: { node: PipelineBreaker; bytes: number } | undefined;
  const visit = (node: Plan, wantedRows: number): void => {
    if (node.kind === 'recursion') return;
    const limit = node.kind === 'limit' ? node.offset + (node.count ?? Infinity) : wantedRows;
    if (isBreaker(node)) {
      const { plan, columns } = subrelation(relation, storedBy(node));
      const rows = Math.min(estimateRows(plan), node.kind === 'sort' || node.kind === 'limit' ? limit : Infinity);
      const bytes = rows * rowBytes(columns);
      if (!largest || bytes > largest.bytes) largest = { node, bytes };
    }
    for (const input of inputsOf(node))
      visit(input, node.kind === 'limit' || node.kind === 'compute' ? limit : Infinity);
  };
  visit(relation.plan, Infinity);
  return largest;
}
