import type { Column, Expr } from '../expressions/expression.ts';
import { stateColumns } from './aggregation.ts';
import type { Join, Plan } from './plan.ts';
import { spanBounds, type WindowCall } from './window.ts';

/** The nodes directly below. A shared scan has none: its source belongs to all of its readers. */
export function inputsOf(plan: Plan): readonly Plan[] {
  switch (plan.kind) {
    case 'scan':
    case 'values':
    case 'shared':
    case 'recent':
      return [];
    case 'join':
    case 'asof':
      return [plan.left, plan.right];
    case 'union':
      return plan.inputs.map((input) => input.plan);
    case 'recursion':
      return [plan.initial.plan, plan.step.plan];
    case 'series':
    case 'filter':
    case 'compute':
    case 'aggregate':
    case 'window':
    case 'sort':
    case 'limit':
      return [plan.input];
  }
}

/** Every node of a tree and, once each, of the shared sources that it reads. A node follows those that feed it. */
export function nodesOf(root: Plan): Set<Plan> {
  const nodes = new Set<Plan>();
  const visit = (plan: Plan): void => {
    if (nodes.has(plan)) return;
    if (plan.kind === 'shared') visit(plan.source.plan);
    inputsOf(plan).forEach(visit);
    nodes.add(plan);
  };
  visit(root);
  return nodes;
}

/** Wraps a function of a plan so that it runs once for each node. */
export function memoisedByNode<T>(compute: (plan: Plan) => T): (plan: Plan) => T {
  const known = new WeakMap<Plan, T>();
  return (plan) => {
    if (!known.has(plan)) known.set(plan, compute(plan));
    return known.get(plan) as T;
  };
}

const columnsOfEach = (items: readonly { readonly column: Column }[]): Column[] => items.map(({ column }) => column);

/** The columns that a window call adds. */
export function callColumns(call: WindowCall): Column[] {
  return call.kind === 'frame' ? stateColumns(call.aggregations) : [call.column];
}

/** The columns that the node itself introduces. */
export function definedColumns(plan: Plan): readonly Column[] {
  switch (plan.kind) {
    case 'scan':
      return plan.rowId ? [...columnsOfEach(plan.columns), plan.rowId] : columnsOfEach(plan.columns);
    case 'series':
      return [plan.column, ...columnsOfEach(plan.lists ?? [])];
    case 'compute':
      return columnsOfEach(plan.definitions);
    case 'join':
    case 'asof':
      return plan.mark ? [plan.mark] : [];
    case 'aggregate':
      return [...columnsOfEach(plan.keys), ...stateColumns(plan.aggregations)];
    case 'window':
      return [...Object.values(plan.positions), ...plan.calls.flatMap(callColumns)];
    case 'filter':
    case 'sort':
    case 'limit':
      return [];
    case 'values':
    case 'union':
    case 'shared':
    case 'recursion':
    case 'recent':
      return plan.columns;
  }
}

/** Whether a join passes on the columns of its right input. */
export const keepsRight = ({ type }: Pick<Join, 'type'>): boolean =>
  type === 'inner' || type === 'left' || type === 'full';

/** Whether a join that stores one side drops the rows of the other that have no match. */
export const dropsUnmatchedProbes = (type: Join['type'], build: 'left' | 'right'): boolean =>
  type === 'inner' || type === 'semi' || (build === 'left' && type !== 'full');

/** The inputs whose columns the node passes on. */
export function visibleInputs(plan: Plan): readonly Plan[] {
  if (plan.kind === 'aggregate' || plan.kind === 'union' || plan.kind === 'recursion') return [];
  return plan.kind === 'join' && !keepsRight(plan) ? [plan.left] : inputsOf(plan);
}

/** The input whose pipeline runs on through a node, and is the only one that does. */
export function streamedInputs(plan: Plan): readonly Plan[] {
  if (plan.kind === 'filter' || plan.kind === 'compute') return [plan.input];
  if (plan.kind !== 'join' || plan.type === 'full') return [];
  return plan.build !== 'left' ? [plan.left] : plan.type === 'inner' ? [plan.right] : [];
}

/** The columns that a node above may read. */
export const outputColumns: (plan: Plan) => readonly Column[] = memoisedByNode((plan) =>
  ([] as Column[]).concat(...visibleInputs(plan).map(outputColumns), definedColumns(plan)),
);

/** {@link outputColumns} as a set. */
export const outputSet: (plan: Plan) => ReadonlySet<Column> = memoisedByNode((plan) => new Set(outputColumns(plan)));

/** The expressions that a window call evaluates. */
export function callExpressions(call: WindowCall): Expr[] {
  if (call.kind === 'search') return [...spanBounds(call.spans), call.place, call.target];
  if (call.kind === 'frame') {
    const operands = call.aggregations.flatMap(({ args }) => args);
    return [...spanBounds(call.spans), ...operands, ...(call.place ? [call.place] : [])];
  }
  return [call.value, call.kind === 'fetch' ? call.at : call.target];
}

/** The expressions that the node itself evaluates. */
export function expressionsOf(plan: Plan): readonly Expr[] {
  switch (plan.kind) {
    case 'series':
      return [plan.count, ...(plan.lists ?? []).map(({ expr }) => expr)];
    case 'filter':
    case 'join':
      return [plan.condition];
    case 'asof':
      return [...plan.leftKeys, ...plan.rightKeys];
    case 'compute':
      return plan.definitions.map(({ expr }) => expr);
    case 'aggregate':
      return [...plan.keys.map(({ expr }) => expr), ...plan.aggregations.flatMap(({ args }) => args)];
    case 'window':
      return [...plan.partitionBy, ...plan.orderBy.map(({ expr }) => expr), ...plan.calls.flatMap(callExpressions)];
    case 'sort':
      return plan.keys.map(({ expr }) => expr);
    case 'scan':
    case 'values':
    case 'limit':
    case 'union':
    case 'shared':
    case 'recursion':
    case 'recent':
      return [];
  }
}
