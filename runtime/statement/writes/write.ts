import { expected } from '../../../ir/errors.ts';
import { type Resumable, withPauses } from '../../../ir/resumable.ts';
import { shreddedQuery, storedSchema } from '../../../ir/shredding.ts';
import type { Write } from '../../../ir/statement.ts';
import type { SqlType } from '../../../ir/types.ts';
import type { Catalog } from '../../../storage/internal/catalog.ts';
import { Table } from '../../../storage/internal/table.ts';
import { alterTable } from '../../../storage/internal/writes/alter.ts';
import { type ChangedTable, deleteRows } from '../../../storage/internal/writes/delete.ts';
import { withWiderShapes } from '../../../storage/internal/writes/shapes.ts';
import { sharedCopy } from '../../../storage/internal/writes/share.ts';
import { updateRows } from '../../../storage/internal/writes/update.ts';
import { copiedShapes } from '../../external/copied-shapes.ts';
import { copyFromList } from '../../external/lists/copy-from-list.ts';
import type { StatementContext } from '../context.ts';
import { foldedRowsOf } from '../queries/folded-rows.ts';
import { appendRowsOf, insertRowsOf } from './append.ts';
import { updateEncoded } from './encoded-writes.ts';
import { withShapesOfWritten } from './shapes.ts';
import { loadNumbered, loadWholeRows } from './whole-rows.ts';

/**
 * Carries out a write, and counts the rows that it affected. It is atomic because tables are immutable: all that
 * can fail or be cancelled goes into making a new table, which then takes the old one's place in the catalog.
 */
export async function write(statement: Write, catalog: Catalog, context: StatementContext): Promise<number> {
  const { memory } = context.instance;
  const named = (name: string): Table => expected(catalog.table(name), `table ${name}`);
  const put = async (changed: ChangedTable, copied: readonly (SqlType | undefined)[] = []): Promise<number> => {
    const isQuery = statement.kind === 'insert' || statement.kind === 'update';
    const written = isQuery ? statement.rows.columns.map(({ type }) => type) : copied;
    catalog.putTable(await withShapesOfWritten(changed, written, context));
    return changed.count;
  };
  const { threads } = context.files;
  const paced = <T>(steps: Resumable<T>) => context.executing(() => withPauses(steps, () => threads.pause()));
  switch (statement.kind) {
    case 'createTable': {
      const schema = storedSchema(statement.schema);
      const rows = statement.rows && shreddedQuery(statement.rows, schema);
      const empty = Table.empty(memory, schema);
      const table =
        (rows && (sharedCopy(schema, rows) ?? (await appendRowsOf(empty, await context.prepare(rows), context)))) ??
        empty;
      homeFor(statement, schema.name, catalog).putTable(table);
      return table.rowCount;
    }
    case 'insert': {
      const before = named(statement.table);
      const insert = (target: Table) => insertRowsOf(target, shreddedQuery(statement.rows, before), context);
      const table = await loadNumbered(before, statement.numbering, insert, context);
      return table ? put({ table, count: table.rowCount - before.rowCount }) : 0;
    }
    case 'update': {
      const bound = shreddedQuery(statement.rows, named(statement.table));
      const folded = foldedRowsOf(bound, context);
      const query = folded ? bound : await context.prepare(bound);
      const encoded = !folded && (await updateEncoded(named(statement.table), query, context));
      if (encoded) return put(encoded);
      const rows = folded ?? (await context.runner.rowsOf(query));
      return put(await context.executing(() => updateRows(named(statement.table), rows, threads)));
    }
    case 'delete': {
      const [rowIds] = (foldedRowsOf(statement.rowIds, context) ?? (await context.rowsOf(statement.rowIds))).vectors;
      return put(await paced(deleteRows(named(statement.table), [rowIds.values])));
    }
    case 'copyFrom': {
      const before = named(statement.table);
      const copy = (target: Table) => context.executing(() => copyFromList(target, statement, context.files));
      const shapes = await context.executing(() => copiedShapes(before, statement, context.files));
      const load = (target: Table) => loadWholeRows(target, copy, catalog, context);
      const table = shapes.known.reduce(
        withWiderShapes,
        await loadNumbered(before, statement.numbering, load, context),
      );
      return put({ table, count: table.rowCount - before.rowCount }, shapes.plain);
    }
    case 'alterTable':
      catalog.putTable(await paced(alterTable(named(statement.table), statement.changes)), statement.table);
      return 0;
    case 'rewriteTable': {
      // The keys' indexes are of the old rows.
      const schema = storedSchema({ ...statement.schema, keys: statement.schema.keys.map((key) => ({ ...key })) });
      const empty = Table.empty(memory, schema);
      catalog.putTable(
        (await appendRowsOf(empty, await context.prepare(shreddedQuery(statement.rows, schema)), context)) ?? empty,
      );
      return 0;
    }
    case 'putSequence':
      (statement.temporary ? homeFor(statement, statement.sequence.name, catalog) : catalog).putSequence(
        statement.sequence,
      );
      return 0;
    case 'putEnum':
      catalog.putEnum(statement.type.name, statement.type);
      return 0;
    case 'dropEnum':
      catalog.putEnum(statement.name, undefined);
      return 0;
    case 'createView':
      homeFor(statement, statement.view.name, catalog).putView(statement.view);
      return 0;
    case 'drop':
      for (const name of statement.names) catalog.drop(name);
      if (statement.schemas) catalog.putSchemas(catalog.schemas().filter((name) => !statement.schemas?.includes(name)));
      return 0;
    case 'createSchema':
      catalog.putSchemas([...catalog.schemas(), statement.name]);
      return 0;
    case 'nothing':
      return 0;
  }
}

/** The catalog for a new table or view. One that is to last must not take the place of a temporary one. */
function homeFor({ temporary }: { readonly temporary?: boolean }, name: string, catalog: Catalog): Catalog {
  if (temporary) return expected(catalog.temporary, 'temporary tables');
  catalog.temporary?.drop(name);
  return catalog;
}
