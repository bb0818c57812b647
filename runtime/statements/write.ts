import { expected } from '../../ir/errors.ts';
import type { Query } from '../../ir/plans/plan.ts';
import type { Statement } from '../../ir/statement.ts';
import type { Catalog } from '../../storage/catalog.ts';
import { loadDelimited } from '../../storage/delimited/load.ts';
import type { Memory } from '../../storage/memory.ts';
import { Table } from '../../storage/table.ts';
import type { Rows } from '../../storage/vector.ts';
import { alterTable } from '../../storage/writes/alter.ts';
import { appendRows } from '../../storage/writes/append.ts';
import { deleteRows } from '../../storage/writes/delete.ts';
import { updateRows } from '../../storage/writes/update.ts';
import type { Platform } from '../platform/platform.ts';
import type { StatementRun } from './run.ts';

/** A statement that changes the database. */
export type Write = Exclude<Statement, { kind: 'query' | 'explain' | 'control' }>;

/** What a write acts on. */
export interface WriteTarget {
  readonly memory: Memory;
  readonly catalog: Catalog;
  readonly platform: Platform;
}

/** The rows of a statement that has none. */
export const NO_ROWS: Rows = { count: 0, vectors: [] };

/** The query that a statement runs, if it runs one. */
export function queryOf(statement: Statement): Query | undefined {
  if ('query' in statement) return statement.query;
  if ('rowIds' in statement) return statement.rowIds;
  return 'rows' in statement ? statement.rows : undefined;
}

/**
 * Carries out a write, and counts the rows that it affected. It is atomic because tables are immutable: all that
 * can fail goes into making a new table, which then takes the old one's place in the catalog.
 */
export async function write(statement: Write, target: WriteTarget, run: StatementRun): Promise<number> {
  const query = queryOf(statement);
  const rows = query ? await run.rowsOf(query) : NO_ROWS;
  return run.executing(() => apply(statement, rows, target, run));
}

async function apply(statement: Write, rows: Rows, target: WriteTarget, run: StatementRun): Promise<number> {
  const { memory, catalog, platform } = target;
  const named = (name: string): Table => expected(catalog.table(name), `table ${name}`);
  const commit = ({ table, count }: { table: Table; count: number }): number => {
    catalog.putTable(table);
    return count;
  };
  switch (statement.kind) {
    case 'createTable': {
      const empty = Table.empty(memory, statement.schema);
      return commit({ table: rows.count > 0 ? appendRows(empty, rows) : empty, count: rows.count });
    }
    case 'insert':
      return commit({ table: appendRows(named(statement.table), rows), count: rows.count });
    case 'update':
      return commit(updateRows(named(statement.table), rows));
    case 'delete':
      return commit(deleteRows(named(statement.table), rows.vectors[0]));
    case 'copyFrom': {
      const before = named(statement.table);
      const table = await loadDelimited(before, statement, cancellable(platform.readFile(statement.path), run));
      return commit({ table, count: table.rowCount - before.rowCount });
    }
    case 'alterTable':
      catalog.putTable(alterTable(named(statement.table), statement.changes), statement.table);
      return 0;
    case 'createView':
      catalog.putView(statement.view);
      return 0;
    case 'drop':
      for (const name of statement.names) catalog.drop(name);
      return 0;
    case 'nothing':
      return 0;
  }
}

async function* cancellable(chunks: AsyncIterable<Uint8Array>, run: StatementRun): AsyncIterable<Uint8Array> {
  for await (const chunk of chunks) {
    run.checkpoint();
    yield chunk;
  }
}
