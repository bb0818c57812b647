import { bindStatement, type Environment, locateGiven, namespaceOf, parseSql } from '../../../frontend/sql/index.ts';
import { checkSchema } from '../../../frontend/sql/names/search-path.ts';
import { quoteName } from '../../../frontend/sql/syntax/spelling.ts';
import { indexOfName } from '../../../ir/catalog.ts';
import { internalError, invalidArgument, SinterError } from '../../../ir/errors.ts';
import { shapeOf } from '../../../ir/functions/typing/shaped-text.ts';
import { bareName, DEFAULT_SCHEMA, schemaOf } from '../../../ir/qualified-names.ts';
import { storedSchema } from '../../../ir/shredding.ts';
import { appendSources } from '../../../storage/external/interchange/append.ts';
import type { BatchSource } from '../../../storage/external/interchange/batches.ts';
import { distinctNames } from '../../../storage/external/interchange/names.ts';
import type { Catalog } from '../../../storage/internal/catalog.ts';
import { declaredCatalog } from '../../../storage/internal/declared.ts';
import { Table } from '../../../storage/internal/table.ts';
import { AttachedWrites } from '../../session/attached-writes.ts';
import { searchPathOf } from '../../session/settings.ts';
import type { StatementContext } from '../../statement/context.ts';
import { Change } from '../../statement/writes/change.ts';
import { withShapesOfWritten } from '../../statement/writes/shapes.ts';
import { loadNumbered, loadWholeRows } from '../../statement/writes/whole-rows.ts';

/** What a column's default can call, and which types a new table gets. */
type DefaultEnvironment = Required<Pick<Environment, 'functions' | 'clock' | 'nestedValues' | 'sequences'>>;

/** Adds rows to a table by the names of their columns, and counts them. A table that does not exist is created. */
export async function insertRows(
  given: string,
  source: BatchSource,
  draft: Catalog,
  context: StatementContext,
  environment: DefaultEnvironment,
): Promise<number> {
  if (typeof given !== 'string' || given === '') throw invalidArgument("the table's name must be a string");
  const address = locateGiven(given, namespaceOf(draft, searchPathOf(context.settings)));
  const { name } = address;
  const catalog = AttachedWrites.target(draft, address.catalog.database, context.instance);
  checkSchema(schemaOf(name), catalog);
  if (catalog.view(name)) throw new SinterError('INVALID_QUERY', `"${name}" is a view, not a table`);
  if (catalog.sequence(name)) throw new SinterError('INVALID_QUERY', `"${name}" is a sequence, not a table`);
  const names = source.columns.map((column) => column.name);
  const stray = distinctNames(names).findIndex((each, i) => each !== names[i]);
  if (stray >= 0) throw new SinterError('DUPLICATE_NAME', `the column name "${names[stray]}" is empty or given twice`);
  const existing = catalog.table(name);
  if (names.length === 0) {
    if (existing) return 0;
    throw invalidArgument(`table "${name}" cannot be created from data with no columns`);
  }
  const table =
    existing ??
    Table.empty(
      context.instance.memory,
      storedSchema({
        name,
        columns: source.columns.map(({ name, type }) => ({
          name,
          type: environment.nestedValues ? shapeOf(type) : type,
          notNull: false,
        })),
        keys: [],
      }),
    );
  const { defaults, numbering } = existing ? await defaultsBeside(names, existing, catalog, environment) : {};
  const append = (target: Table) => {
    const positionsIn = () => target.columns.map((column) => indexOfName(source.columns, column.name));
    return appendSources(target, [source], { positionsIn, defaults, threads: context.files.threads });
  };
  const written = table.columns.map((column) => source.columns[indexOfName(source.columns, column.name)]?.type);
  const loaded = await loadNumbered(
    table,
    numbering,
    (target) => loadWholeRows(target, append, catalog, context),
    context,
  );
  catalog.putTable(await withShapesOfWritten({ table: loaded, count: source.rowCount }, written, context));
  await Change.make(catalog, context, ({ enforcement }) => enforcement.added(name, { count: source.rowCount }));
  return source.rowCount;
}

/** The binder checks the names and computes the defaults, as it does for COPY. */
async function defaultsBeside(
  names: readonly string[],
  table: Table,
  catalog: Catalog,
  environment: DefaultEnvironment,
) {
  const searchPath = { database: catalog.database, schemas: [DEFAULT_SCHEMA] };
  const target = [catalog.database, schemaOf(table.name), bareName(table.name)].map(quoteName).join('.');
  const [statement] = await parseSql(`COPY ${target} (${names.map(quoteName).join(', ')}) FROM STDIN`);
  const copy = bindStatement(statement, declaredCatalog(catalog), [], { ...environment, searchPath });
  if (copy.kind !== 'copyFrom') throw internalError('COPY was bound as another statement');
  return copy;
}
