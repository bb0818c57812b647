import { ref } from '../../../ir/expressions/build.ts';
import type { Column, Expr } from '../../../ir/expressions/expression.ts';
import { compute, scanOf, singleRow } from '../../../ir/plans/build.ts';
import type { Definition, Plan, Relation } from '../../../ir/plans/plan.ts';
import { dependenciesOf } from '../../../ir/plans/properties.ts';
import { mapExpressions, replaceNode } from '../../../ir/plans/rewrite.ts';
import { outputColumns } from '../../../ir/plans/traverse.ts';
import type { Table } from '../../../storage/internal/table.ts';

/** A subtree, with those of its columns that the rest of the relation reads. */
export function subrelation({ plan, columns }: Relation, node: Plan): Relation {
  const read = dependenciesOf(replaceNode(plan, node, singleRow()));
  return { plan: node, columns: outputColumns(node).filter((column) => read.has(column) || columns.includes(column)) };
}

/** A column for each key, and the input with those that had to be computed. */
function withKeyColumns(input: Plan, keys: readonly Expr[]): { plan: Plan; keys: Column[] } {
  const definitions: Definition[] = [];
  const columns = keys.map((expr) => {
    if (expr.kind === 'column') return expr.column;
    const column = { name: 'key', type: expr.type };
    definitions.push({ column, expr });
    return column;
  });
  return { plan: compute(input, definitions), keys: columns };
}

/** A node of one input, taken apart. */
export interface KeyedNode {
  readonly input: Relation;
  /** Where the keys are among the input's columns. */
  readonly positions: readonly number[];
  /** The node, over a table that holds some of the input. */
  over(table: Table): Plan;
}

/** Moves the keys of a node into its input, so that a volatile one has the same value when routed and when used. */
export function keyed(
  node: Extract<Plan, { input: Plan }>,
  wanted: readonly Column[],
  exprs: readonly Expr[],
): KeyedNode {
  const { plan, keys } = withKeyColumns(node.input, exprs);
  const rest = mapExpressions({ ...node, input: plan }, (expr) =>
    exprs.includes(expr) ? ref(keys[exprs.indexOf(expr)]) : expr,
  );
  const columns = [...new Set([...keys, ...subrelation({ plan: rest, columns: wanted }, plan).columns])];
  return {
    input: { plan, columns },
    positions: keys.map((key) => columns.indexOf(key)),
    over: (table) => ({ ...rest, input: scanOf(table, columns) }),
  };
}
