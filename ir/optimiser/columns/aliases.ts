import { ExprIndex } from '../../expressions/equality.ts';
import type { Column } from '../../expressions/expression.ts';
import { isVolatile } from '../../expressions/traverse.ts';
import { type Aggregation, accumulateAlike } from '../../plans/aggregation.ts';
import { compute } from '../../plans/build.ts';
import type { AggregateNode, Compute, Plan, Relation } from '../../plans/plan.ts';
import { replaceColumns } from '../../plans/rename.ts';
import { outputSet } from '../../plans/traverse.ts';
import { sameType } from '../../types.ts';

type Replace = (column: Column, by: Column) => void;

/** Where two columns always hold the same value, keeps one: the original of a copy, the first of equal accumulators. */
export function mergeAliases(relation: Relation): Relation {
  return replaceColumns(relation, (node, replace) => {
    if (node.kind === 'compute') return withoutCopies(node, replace);
    return node.kind === 'aggregate' ? withoutEqualAccumulators(node, replace) : node;
  });
}

function withoutCopies({ input, definitions }: Compute, replace: Replace): Plan {
  const needed = definitions.filter(({ column, expr }) => {
    // A copy of an outer query's column is no alias: an outer join in between may make the copy NULL.
    const isCopy = expr.kind === 'column' && sameType(column.type, expr.type) && outputSet(input).has(expr.column);
    if (isCopy) replace(column, expr.column);
    return !isCopy;
  });
  return compute(input, needed);
}

function withoutEqualAccumulators(aggregate: AggregateNode, replace: Replace): Plan {
  const aggregations: Aggregation[] = [];
  const byArgs = new ExprIndex<Aggregation>();
  for (const aggregation of aggregate.aggregations) {
    const { args } = aggregation;
    const earlier = !args.some(isVolatile) && byArgs.find(args, (other) => accumulateAlike(other, aggregation));
    if (earlier) {
      for (const [at, column] of aggregation.columns.entries()) replace(column, earlier.columns[at]);
    } else {
      aggregations.push(aggregation);
      byArgs.add(args, aggregation);
    }
  }
  return { ...aggregate, aggregations };
}
