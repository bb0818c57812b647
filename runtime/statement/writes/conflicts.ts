import { ref } from '../../../ir/expressions/build.ts';
import type { Column, Expr } from '../../../ir/expressions/expression.ts';
import { assembled, fieldParts } from '../../../ir/expressions/struct-parts.ts';
import { valueType } from '../../../ir/functions/typing/casts.ts';
import { compute } from '../../../ir/plans/build.ts';
import type { Plan, Query } from '../../../ir/plans/plan.ts';
import { rewriteNodes } from '../../../ir/plans/rewrite.ts';
import { withPauses } from '../../../ir/resumable.ts';
import type { Scalar } from '../../../ir/scalar.ts';
import { declaredColumns } from '../../../ir/shredding.ts';
import type { ColumnParts } from '../../../ir/sources/table-source.ts';
import type { Conflicts } from '../../../ir/statement.ts';
import type { SqlType } from '../../../ir/types.ts';
import { resolveConflicts } from '../../../storage/internal/keys/conflicts.ts';
import { fetchRows } from '../../../storage/internal/keys/fetch.ts';
import type { Table } from '../../../storage/internal/table.ts';
import { NO_ROW } from '../../../storage/vectors/gather.ts';
import { type Rows, scalarReader } from '../../../storage/vectors/vector.ts';
import type { StatementContext } from '../context.ts';
import { foldedRowsOf } from '../queries/folded-rows.ts';
import type { HeldRows } from './written-rows.ts';

/** The rest of the query is planned anew for so many rows, which takes a few milliseconds. */
const BATCH_ROWS = 8192;

/**
 * The rows of an upsert's query, which never scans the table. The proposed rows are evaluated first and looked up in the
 * keys' indexes. They and the rows that they meet then stand as constants in the place of the join.
 */
export async function* upsertedRows(
  table: Table,
  query: Query,
  conflicts: Conflicts,
  context: StatementContext,
  held: HeldRows,
): AsyncIterable<Rows> {
  const { join, keys, update } = conflicts;
  const proposed = held.hold(foldedRowsOf(conflicts.proposed, context) ?? (await context.rowsOf(conflicts.proposed)));
  const { kept, rowIds } = await context.executing(() =>
    withPauses(resolveConflicts(table, keys, proposed, update !== undefined), context.pause),
  );
  const readers = proposed.vectors.map(scalarReader);
  for (let start = 0; start < kept.length; start += BATCH_ROWS) {
    const picks = kept.slice(start, start + BATCH_ROWS);
    const rows = picks.map((row) => readers.map((read) => read(row)));
    const { columns } = conflicts.proposed;
    const joined: Plan = update
      ? withExisting(
          table,
          columns,
          rows,
          picks.map((row) => rowIds[row]),
          update,
        )
      : { kind: 'values', columns, rows };
    const rest = { ...query, plan: rewriteNodes(query.plan, (node) => (node === join ? joined : node)) };
    yield foldedRowsOf(rest, context) ?? (await context.rowsOf(rest));
    await context.pause();
  }
}

/** Constant rows, each with a row of the table or with NULLs. Structs are put together from their stored parts. */
function withExisting(
  table: Table,
  columns: readonly Column[],
  rows: readonly Scalar[][],
  rowIds: readonly number[],
  { existing, rowId }: NonNullable<Conflicts['update']>,
): Plan {
  const declared = declaredColumns(table);
  const stored = table.columns.map(
    ({ name, type }, i): Column =>
      i < declared.length && declared[i].parts === undefined ? existing[i] : { name, type: valueType(type) },
  );
  const whole = (type: SqlType, parts: ColumnParts): Expr => {
    if (typeof parts === 'number') return ref(stored[parts]);
    const fields = (fieldParts(type) ?? []).map((field, i) => whole(field.type, parts.fields[i]));
    return assembled(type, ref(stored[parts.presence ?? -1]), fields);
  };
  const structs = declared.flatMap(({ parts }, i) =>
    parts === undefined ? [] : { column: existing[i], expr: whole(existing[i].type, parts) },
  );
  const fetched = fetchRows(table, rowIds);
  const pairs = rows.map((row, i) => [...row, ...fetched[i], rowIds[i] === NO_ROW ? null : BigInt(rowIds[i])]);
  return compute({ kind: 'values', columns: [...columns, ...stored, rowId], rows: pairs }, structs);
}
