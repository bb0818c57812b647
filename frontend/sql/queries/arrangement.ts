import type { Node, SelectStmt } from 'libpg-query';
import { compare, ref } from '../../../ir/expressions/build.ts';
import { sameExpr } from '../../../ir/expressions/equality.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { resolved } from '../../../ir/functions/typing/casts.ts';
import { integerLiteral } from '../../../ir/functions/typing/constants.ts';
import { compute, definitionOf, filter } from '../../../ir/plans/build.ts';
import type { Definition, Plan, SortKey } from '../../../ir/plans/plan.ts';
import type { BindContext } from '../context.ts';
import type { ExpressionBinder } from '../expressions/binder.ts';
import type { SelectItem } from '../names/scope.ts';
import { Aggregations } from '../plans/aggregations.ts';
import type { QueryOutput } from '../plans/output.ts';
import { SortedPartition } from '../plans/partition.ts';
import { sameTree } from '../syntax/nodes.ts';
import { invalidQuery } from '../syntax/refusals.ts';
import { sortAndLimit } from './limit.ts';
import { referencedTarget } from './select-list/targets.ts';

/** Keys that are items of the select list are the very same objects as those items' values. */
interface ResultOrder {
  readonly order: readonly SortKey[];
  /** Empty for a plain DISTINCT. */
  readonly distinctOn?: readonly Expr[];
}

/** A key of ORDER BY or DISTINCT ON: an item of the select list if it can be taken as one. */
export function bindOrderKey(
  node: Node,
  targets: readonly SelectItem[],
  values: readonly Expr[],
  binder: ExpressionBinder,
): Expr {
  const position = referencedTarget(node, targets, binder);
  if (position !== undefined) return values[position];
  // Binding a subquery a second time would give other columns.
  const isRepeat = ({ node: other }: SelectItem) => other && !binder.steps.isEmpty && sameTree(node, other);
  const key = values[targets.findIndex(isRepeat)] ?? binder.bind(node);
  return values.find((value) => sameExpr(value, key)) ?? key;
}

/** The first row, in some order, of those with equal keys. */
export function firstOfEach(input: Plan, keys: readonly Expr[], order: readonly SortKey[]): Plan {
  const partition = new SortedPartition(keys, order);
  return filter(partition.applyTo(input), [compare('=', partition.row, integerLiteral(0))]);
}

/** Applies DISTINCT, ORDER BY, OFFSET and LIMIT. */
export function arrange(
  output: QueryOutput,
  { order, distinctOn }: ResultOrder,
  select: SelectStmt,
  context: BindContext,
): QueryOutput {
  const isDistinct = distinctOn?.length === 0;
  const definitions = new Map<Expr, Definition>();
  const computed = (value: Expr): Expr => {
    if (!isDistinct && (value.kind === 'column' || value.kind === 'literal')) return value;
    const definition =
      definitions.get(value) ?? definitionOf(resolved(value), output.names[output.values.indexOf(value)] ?? 'key');
    definitions.set(value, definition);
    return ref(definition.column);
  };
  const values = output.values.map(computed);
  if (isDistinct && !order.every(({ expr }) => definitions.has(expr))) {
    throw invalidQuery('with SELECT DISTINCT, the keys of ORDER BY must appear in the select list');
  }
  const keys = order.map((key) => ({ ...key, expr: computed(key.expr) }));
  const distinctKeys = distinctOn?.map(computed) ?? [];
  let plan = isDistinct
    ? new Aggregations().over(output.plan, [...definitions.values()])
    : compute(output.plan, [...definitions.values()]);
  if (distinctOn?.length) plan = firstOfEach(plan, distinctKeys, keys);
  return { plan: sortAndLimit(plan, keys, select, context), values, names: output.names };
}
