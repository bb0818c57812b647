import { ref } from '../expressions/build.ts';
import type { Column, Expr } from '../expressions/expression.ts';
import { mapArgs, memoised } from '../expressions/traverse.ts';
import type { Plan, Relation } from './plan.ts';
import { dependenciesOf } from './properties.ts';
import { mapExpressions, mapInputs, oncePerSource } from './rewrite.ts';
import { definedColumns, outputColumns } from './traverse.ts';

type Rename = (column: Column) => Column;

/** A function that renames the columns in expressions. Operands that were shared stay shared. */
export function expressionRenamer(rename: Rename): (expr: Expr) => Expr {
  const inOperands = memoised((expr) => mapArgs(expr, inExpr));
  const inExpr = (expr: Expr): Expr => {
    if (expr.args.length > 0) return inOperands(expr);
    return expr.kind === 'column' && rename(expr.column) !== expr.column ? ref(rename(expr.column)) : expr;
  };
  return inExpr;
}

/** A function that makes expressions read the columns `to` in place of those `from`, which match by position. */
export function columnRenamer(from: readonly Column[], to: readonly Column[]): (expr: Expr) => Expr {
  return expressionRenamer((column) => to[from.indexOf(column)] ?? column);
}

/** Renames the columns that a node defines, and those that it takes from its inputs by position. */
function renameOwnColumns(plan: Plan, rename: Rename): Plan {
  const inItem = <T extends { readonly column: Column }>(item: T): T => ({ ...item, column: rename(item.column) });
  const inList = <T extends { readonly columns: readonly Column[] }>(list: T): T => ({
    ...list,
    columns: list.columns.map(rename),
  });
  switch (plan.kind) {
    case 'scan':
      return { ...plan, columns: plan.columns.map(inItem), rowId: plan.rowId && rename(plan.rowId) };
    case 'series':
      return { ...inItem(plan), lists: plan.lists?.map(inItem) };
    case 'compute':
      return { ...plan, definitions: plan.definitions.map(inItem) };
    case 'join':
    case 'asof':
      return plan.mark ? { ...plan, mark: rename(plan.mark) } : plan;
    case 'aggregate':
      return { ...plan, keys: plan.keys.map(inItem), aggregations: plan.aggregations.map(inList) };
    case 'window': {
      const { row, size, peerStart, peerEnd, peerGroup } = plan.positions;
      const positions = {
        row: rename(row),
        size: rename(size),
        peerStart: rename(peerStart),
        peerEnd: rename(peerEnd),
        peerGroup: rename(peerGroup),
      };
      const calls = plan.calls.map((call) =>
        call.kind === 'frame' ? { ...call, aggregations: call.aggregations.map(inList) } : inItem(call),
      );
      return mapExpressions({ ...plan, positions, calls }, expressionRenamer(rename));
    }
    case 'union':
      return { ...inList(plan), inputs: plan.inputs.map(inList) };
    case 'recursion':
      return { ...inList(plan), initial: inList(plan.initial), step: inList(plan.step) };
    case 'values':
    case 'shared':
    case 'recent':
      return inList(plan);
    case 'filter':
    case 'sort':
    case 'limit':
      return plan;
  }
}

/** Sees a node over its rebuilt inputs, and gives the node to keep. It may `replace` columns from there on. */
export type ColumnRule = (node: Plan, replace: (column: Column, by: Column) => void) => Plan;

/** Rebuilds a relation from the leaves up, and those shared sources that it `enters`. */
export function replaceColumns(
  relation: Relation,
  rule: ColumnRule,
  enters: (source: Relation) => boolean = () => true,
): Relation {
  const replaced = new Map<Column, Column>();
  const rename: Rename = (column) => {
    const next = replaced.get(column);
    return next ? rename(next) : column;
  };
  let inExpr = expressionRenamer(rename);
  const inRelation = ({ plan, columns }: Relation): Relation => ({ plan: inPlan(plan), columns: columns.map(rename) });
  const inSource = oncePerSource((source) => (enters(source) ? inRelation(source) : source));
  const inPlan = (plan: Plan): Plan => {
    const rebuilt = plan.kind === 'shared' ? { ...plan, source: inSource(plan.source) } : mapInputs(plan, inPlan);
    const node = rule(replaced.size > 0 ? mapExpressions(rebuilt, inExpr) : rebuilt, (column, by) =>
      replaced.set(column, by),
    );
    // A window's calls read its own columns, so what the renamer remembers of them is now out of date.
    if (plan.kind === 'window') inExpr = expressionRenamer(rename);
    return replaced.size > 0 ? renameOwnColumns(node, rename) : node;
  };
  return inRelation(relation);
}

/** The same relation under fresh columns. It reads the same shared sources, except those that depend on the original. */
export function copyRelation(relation: Relation): Relation {
  const outside = dependenciesOf(relation.plan);
  const refresh: ColumnRule = (node, replace) => {
    for (const column of definedColumns(node)) replace(column, { ...column });
    return node;
  };
  return replaceColumns(relation, refresh, ({ plan }) => [...dependenciesOf(plan)].some((read) => !outside.has(read)));
}

/** A copy of a plan that frees its columns for another node to define, and a function that turns expressions to it. */
export function underFreshColumns(plan: Plan): { plan: Plan; adapt: (expr: Expr) => Expr } {
  const columns = outputColumns(plan);
  const copy = copyRelation({ plan, columns });
  return { plan: copy.plan, adapt: columnRenamer(columns, copy.columns) };
}
