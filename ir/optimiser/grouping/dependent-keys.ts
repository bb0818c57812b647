import type { Column } from '../../expressions/expression.ts';
import { conjuncts, isVolatile } from '../../expressions/traverse.ts';
import { FIRST } from '../../functions/aggregate/accumulators.ts';
import type { Aggregation } from '../../plans/aggregation.ts';
import type { AggregateNode, Definition, Plan, Scan } from '../../plans/plan.ts';
import { rewriteNodes } from '../../plans/rewrite.ts';
import { definedColumns, outputSet, visibleInputs } from '../../plans/traverse.ts';
import { familyOf } from '../../types.ts';
import { columnsOf } from '../filters/predicates.ts';
import { equatedColumns } from '../filters/transitivity.ts';

/** For a column, others whose values follow from its value. */
type Determines = Map<Column, Column[]>;

/**
 * Stops grouping by a key whose value follows from another's, as a customer's name does from the customer's id. Each
 * group takes the value from its first row instead, so it is neither hashed nor compared.
 */
export const dropDependentKeys = (root: Plan): Plan =>
  rewriteNodes(root, (node) => (node.kind === 'aggregate' && node.keys.length > 1 ? withFewerKeys(node) : node));

function withFewerKeys(aggregate: AggregateNode): AggregateNode {
  const determines: Determines = new Map();
  collectDependencies(aggregate.input, determines);
  const isText = ({ column }: Definition) => Number(familyOf(column.type) === 'text');
  const dropped = new Set<Definition>();
  for (const key of aggregate.keys.toSorted((a, b) => isText(a) - isText(b))) {
    if (dropped.has(key) || key.expr.kind !== 'column') continue;
    const following = closureOf(key.expr.column, determines);
    for (const other of aggregate.keys) {
      if (other !== key && other.expr.kind === 'column' && following.has(other.expr.column)) dropped.add(other);
    }
  }
  if (dropped.size === 0) return aggregate;
  const firsts = [...dropped].map(
    ({ column, expr }): Aggregation => ({ columns: [column], accumulator: FIRST, args: [expr] }),
  );
  const keys = aggregate.keys.filter((key) => !dropped.has(key));
  return { ...aggregate, keys, aggregations: [...firsts, ...aggregate.aggregations] };
}

/** An outer join further up keeps all of these true, since it pads the columns on both ends together. */
function collectDependencies(plan: Plan, determines: Determines): void {
  const add = (column: Column, others: readonly Column[]) =>
    determines.set(column, [...(determines.get(column) ?? []), ...others]);
  if (plan.kind === 'scan') {
    for (const key of uniqueKeysOf(plan)) add(key, definedColumns(plan));
  } else if (plan.kind === 'compute') {
    // What is computed from the columns of one table follows from its key too.
    const scan = plan.input.kind === 'filter' ? plan.input.input : plan.input;
    const follows = ({ expr }: Definition) =>
      !isVolatile(expr) && columnsOf(expr).every((read) => outputSet(scan).has(read));
    const computed = plan.definitions.filter(follows).map(({ column }) => column);
    if (scan.kind === 'scan') for (const key of uniqueKeysOf(scan)) add(key, computed);
  } else if (plan.kind === 'join' && plan.type === 'inner') {
    for (const [a, b] of conjuncts(plan.condition)
      .map(equatedColumns)
      .filter((pair) => pair !== undefined)) {
      add(a, [b]);
      add(b, [a]);
    }
  }
  for (const input of visibleInputs(plan)) collectDependencies(input, determines);
}

const uniqueKeysOf = ({ table, columns }: Scan): Column[] =>
  columns.filter(({ index }) => table.facts(index).unique && !table.facts(index).hasNulls).map(({ column }) => column);

function closureOf(start: Column, determines: Determines): Set<Column> {
  const reached = new Set([start]);
  for (const column of reached) for (const next of determines.get(column) ?? []) reached.add(next);
  return reached;
}
