import type { Column, Expr } from '../../../ir/expressions/expression.ts';
import { columnsIn } from '../../../ir/expressions/traverse.ts';
import { foldedColumns } from '../../../ir/plans/constant-rows.ts';
import type { Plan, Query, Scan } from '../../../ir/plans/plan.ts';
import { rewriteNodes } from '../../../ir/plans/rewrite.ts';
import { expressionsOf } from '../../../ir/plans/traverse.ts';
import { wantedValues } from '../../../ir/sources/wanted-values.ts';
import { fetchRows } from '../../../storage/internal/keys/fetch.ts';
import { lookUpRowIds } from '../../../storage/internal/keys/lookup.ts';
import { Table } from '../../../storage/internal/table.ts';
import { vectorOf } from '../../../storage/vectors/builder.ts';
import type { Rows } from '../../../storage/vectors/vector.ts';
import type { StatementContext } from '../context.ts';

/** To plan and start a scan takes about as long as to fetch so many rows one by one. */
const MAX_FETCHED_ROWS = 256;

/**
 * The rows of a query that only computes on a few constants, or on a few rows that an index finds. It needs neither the
 * optimiser nor an engine, which would take several times as long. Compiled mode leaves nothing to JavaScript.
 */
export function foldedRowsOf(query: Query, context: StatementContext): Rows | undefined {
  if (context.settings.mode === 'compiled') return undefined;
  return context.planning(() => fold(withFetchedRows(query) ?? query));
}

/** The same only for a lookup. */
export function lookedUpRowsOf(query: Query, context: StatementContext): Rows | undefined {
  const lookup = context.planning(() => withFetchedRows(query));
  return lookup && context.planning(() => fold(lookup));
}

function fold(query: Query): Rows | undefined {
  const folded = foldedColumns(query);
  if (!folded) return undefined;
  return { count: folded.count, vectors: query.columns.map(({ type }, at) => vectorOf(type, folded.values[at])) };
}

/** The query with the rows that an index finds in the place of its scan, if there is such an index. */
function withFetchedRows(query: Query): Query | undefined {
  const [conditions, exprs]: Expr[][] = [[], []];
  let node: Plan = query.plan;
  for (; node.kind === 'compute' || node.kind === 'filter'; node = node.input) {
    if (node.kind === 'filter') conditions.push(node.condition);
    exprs.push(...expressionsOf(node));
  }
  if (node.kind !== 'scan' || conditions.length === 0) return undefined;
  const scan = node;
  const values = fetched(scan, conditions, () => new Set([...query.columns, ...columnsIn(exprs)]));
  return values && { ...query, plan: rewriteNodes(query.plan, (each) => (each === scan ? values : each)) };
}

function fetched(
  { table, columns, rowId }: Scan,
  conditions: Expr[],
  columnsRead: () => Set<Column>,
): Plan | undefined {
  if (!(table instanceof Table)) return undefined;
  const filters = conditions.map((condition) => ({ kind: 'condition', condition }) as const);
  const wanted = (position: number) => {
    const column = columns.find(({ index }) => index === position)?.column;
    return column && wantedValues(filters, column);
  };
  const rowIds = lookUpRowIds(table, wanted, MAX_FETCHED_ROWS);
  if (!rowIds) return undefined;
  const read = columnsRead();
  const needed = columns.filter(({ column }) => read.has(column));
  const rows = fetchRows(
    table,
    rowIds,
    needed.map(({ index }) => index),
  );
  if (rowId) for (const [at, row] of rows.entries()) row.push(BigInt(rowIds[at]));
  return { kind: 'values', columns: [...needed.map(({ column }) => column), ...(rowId ? [rowId] : [])], rows };
}
