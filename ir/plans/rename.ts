import { ref } from '../expressions/build.ts';
import type { Column, Expr } from '../expressions/expression.ts';
import { mapArgs, memoised } from '../expressions/traverse.ts';
import type { Plan, Relation } from './plan.ts';
import { dependenciesOf } from './properties.ts';
import { mapExpressions, mapInputs, oncePerSource } from './rewrite.ts';
import { definedColumns } from './traverse.ts';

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
      return inItem(plan);
    case 'compute':
      return { ...plan, definitions: plan.definitions.map(inItem) };
    case 'join':
      return plan.mark ? { ...plan, mark: rename(plan.mark) } : plan;
    case 'aggregate':
      return { ...plan, keys: plan.keys.map(inItem), aggregations: plan.aggregations.map(inItem) };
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
        call.kind === 'frame' ? { ...call, aggregations: call.aggregations.map(inItem) } : inItem(call),
      );
      return { ...plan, positions, calls };
    }
    case 'union':
      return { ...inList(plan), inputs: plan.inputs.map(inList) };
    case 'recursion':
      return { ...inList(plan), initial: inList(plan.initial), step: inList(plan.step) };
    case 'values':
    case 'shared':
    case 'recent':
      return inList(plan);
    default:
      return plan;
  }
}

/**
 * Rebuilds a relation from the leaves up. `replacements` sees each node over its rebuilt inputs, and names columns to
 * replace from there on. `enters` picks the shared sources to rebuild as well.
 */
export function replaceColumns(
  relation: Relation,
  replacements: (node: Plan) => Iterable<readonly [Column, Column]>,
  enters: (source: Relation) => boolean = () => true,
): Relation {
  const replaced = new Map<Column, Column>();
  const rename: Rename = (column) => replaced.get(column) ?? column;
  const inExpr = expressionRenamer(rename);
  const inRelation = ({ plan, columns }: Relation): Relation => ({ plan: inPlan(plan), columns: columns.map(rename) });
  const inSource = oncePerSource((source) => (enters(source) ? inRelation(source) : source));
  const inPlan = (plan: Plan): Plan => {
    const node = plan.kind === 'shared' ? { ...plan, source: inSource(plan.source) } : mapInputs(plan, inPlan);
    for (const [from, to] of replacements(node)) replaced.set(from, rename(to));
    return renameOwnColumns(mapExpressions(node, inExpr), rename);
  };
  return inRelation(relation);
}

/** The same relation under fresh columns. It reads the same shared sources, except those that depend on the original. */
export function copyRelation(relation: Relation): Relation {
  const outside = dependenciesOf(relation.plan);
  return replaceColumns(
    relation,
    (node) => definedColumns(node).map((column) => [column, { ...column }]),
    (source) => [...dependenciesOf(source.plan)].some((dependency) => !outside.has(dependency)),
  );
}
