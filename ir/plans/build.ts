import { and, ref } from '../expressions/build.ts';
import type { Column, Expr } from '../expressions/expression.ts';
import type { TableSource } from '../sources/table-source.ts';
import { INTEGER } from '../types.ts';
import type { Definition, Join, JoinType, Plan, Relation, Scan, SortKey, Window } from './plan.ts';
import type { WindowPositions } from './window.ts';

/** The rows that pass all the predicates; the input itself if there are none. */
export function filter(input: Plan, predicates: readonly Expr[]): Plan {
  return predicates.length === 0 ? input : { kind: 'filter', input, condition: and(predicates) };
}

/** The input with more columns; the input itself if there are none. */
export function compute(input: Plan, definitions: readonly Definition[]): Plan {
  return definitions.length === 0 ? input : { kind: 'compute', input, definitions };
}

/** A join on all the predicates. */
export function join(type: Exclude<JoinType, 'mark'>, left: Plan, right: Plan, predicates: readonly Expr[]): Join {
  return { kind: 'join', type, left, right, condition: and(predicates) };
}

/** One row of no columns. */
export const singleRow = (): Plan => ({ kind: 'values', columns: [], rows: [[]] });

/** A new column that holds the same values. */
export const restated = (column: Column): Definition => ({ column: { ...column }, expr: ref(column) });

/** A new column for an expression. It is called `name` unless the expression is a column. */
export const definitionOf = (expr: Expr, name: string): Definition =>
  expr.kind === 'column' ? restated(expr.column) : { column: { name, type: expr.type }, expr };

/** A new reader of a shared source. */
export function readShared(name: string, source: Relation, { isNamed = false } = {}): Relation {
  const columns = source.columns.map((column) => ({ ...column }));
  return { plan: { kind: 'shared', name, isNamed, source, columns }, columns };
}

/** Fresh columns for a window's positions. */
export function windowPositions(): WindowPositions {
  const position = (name: string): Column => ({ name, type: INTEGER });
  return {
    row: position('row'),
    size: position('size'),
    peerStart: position('peer_start'),
    peerEnd: position('peer_end'),
    peerGroup: position('peer_group'),
  };
}

/** A window without calls, which only gives each row its positions. */
export function numberedRows(input: Plan, orderBy: readonly SortKey[] = [], partitionBy: readonly Expr[] = []): Window {
  return { kind: 'window', input, partitionBy, orderBy, positions: windowPositions(), calls: [] };
}

/** Reads a table's columns under these, which match them by position. */
export function scanOf<T extends TableSource>(table: T, columns: readonly Column[]): Scan & { readonly table: T } {
  return { kind: 'scan', table, columns: columns.map((column, index) => ({ column, index })) };
}
