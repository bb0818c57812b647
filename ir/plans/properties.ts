import type { Column } from '../expressions/expression.ts';
import { columnsIn, isVolatile } from '../expressions/traverse.ts';
import type { Plan, Recursion, Relation } from './plan.ts';
import { definedColumns, expressionsOf, inputsOf, memoisedByNode, outputColumns } from './traverse.ts';

/** What a subtree may take from its surroundings: a column of an outer query, or the rows of an enclosing recursion. */
export type Dependency = Column | Recursion['label'];

/** The relations whose columns a node takes by position. */
export function relationsOf(plan: Plan): readonly Relation[] {
  if (plan.kind === 'recursion') return [plan.initial, plan.step];
  if (plan.kind === 'shared') return [plan.source];
  return plan.kind === 'union' ? plan.inputs : [];
}

/** All that a subtree reads but does not define. */
export const dependenciesOf: (plan: Plan) => ReadonlySet<Dependency> = memoisedByNode((plan) => {
  const found = new Set<Dependency>(columnsIn(expressionsOf(plan)));
  const feeders = plan.kind === 'shared' ? [plan.source.plan] : inputsOf(plan);
  for (const { columns } of relationsOf(plan)) for (const column of columns) found.add(column);
  for (const feeder of feeders) for (const dependency of dependenciesOf(feeder)) found.add(dependency);
  for (const feeder of feeders) for (const column of outputColumns(feeder)) found.delete(column);
  if (plan.kind === 'window') for (const column of definedColumns(plan)) found.delete(column);
  if (plan.kind === 'recursion') found.delete(plan.label);
  if (plan.kind === 'recent') found.add(plan.label);
  return found;
});

const isColumn = (dependency: Dependency): dependency is Column => 'type' in dependency;

/** Whether the rows change with each round of an enclosing recursion. */
export const readsRecentRows = (plan: Plan): boolean => ![...dependenciesOf(plan)].every(isColumn);

/** Whether two evaluations of the subtree may disagree. A shared source is evaluated once, so it cannot. */
export const hasVolatile: (plan: Plan) => boolean = memoisedByNode(
  (plan) => expressionsOf(plan).some(isVolatile) || inputsOf(plan).some(hasVolatile),
);

/** Whether the rows come in an order that a sort gave them. */
export function isOrdered(plan: Plan): boolean {
  switch (plan.kind) {
    case 'sort':
      return true;
    case 'window':
      return plan.orderBy.length > 0 || isOrdered(plan.input);
    case 'filter':
    case 'compute':
    case 'limit':
      return isOrdered(plan.input);
    case 'shared':
      return isOrdered(plan.source.plan);
    default:
      return false;
  }
}

/** Whether there is exactly one row, whatever the tables hold. */
export function isSingleRow(plan: Plan): boolean {
  if (plan.kind === 'compute') return isSingleRow(plan.input);
  return plan.kind === 'values' ? plan.rows.length === 1 : plan.kind === 'aggregate' && plan.keys.length === 0;
}
