import type { ViewStmt } from 'libpg-query';
import { type CatalogInfo, indexOfName, sameName, type ViewInfo } from '../../../ir/catalog.ts';
import { DEFAULT_SCHEMA, schemaOf } from '../../../ir/qualified-names.ts';
import type { Statement } from '../../../ir/statement.ts';
import { sameType } from '../../../ir/types.ts';
import type { BindContext } from '../context.ts';
import { alreadyExists, isTaken, isTemporary, newRelationName } from '../names/relations.ts';
import { toQuery } from '../plans/output.ts';
import { bodyOf, present } from '../syntax/nodes.ts';
import { invalidQuery, refuseRest, unsupported } from '../syntax/refusals.ts';
import { dependentViews } from './dependent-views.ts';
import { columnsFor } from './tables/create-table.ts';

export function bindCreateView(create: ViewStmt, surrounding: BindContext): Statement {
  const { view: range, aliases, query, replace, withCheckOption, if_not_exists: ifNotExists, ...rest } = create;
  refuseRest(rest);
  if (withCheckOption !== 'NO_CHECK_OPTION') throw unsupported('WITH CHECK OPTION');
  const select = bodyOf('SelectStmt', query);
  if (surrounding.text.command().endsWith('RECURSIVE')) throw unsupported('CREATE RECURSIVE VIEW');
  const context: BindContext = { ...surrounding, parameters: [] };
  const { catalog, text } = context;
  const written = newRelationName(present(range), context);
  if (ifNotExists && isTaken(written, catalog)) return { kind: 'nothing' };
  const previous = catalog.view(written);
  if (previous ? !replace : isTaken(written, catalog)) {
    throw text.located(alreadyExists(previous ? 'view' : 'table', written), present(range));
  }
  const columns = columnsFor(toQuery(context.bindQuery(select, context)), written, aliases, context);
  const view = {
    name: previous?.name ?? written,
    sql: text.definition(),
    columns,
    dependencies: [...context.dependencies.values()],
    searchPath: unusualPath(context),
  };
  if (previous) checkReplacement(previous, view, catalog);
  // As in PostgreSQL, a view cannot outlast what it reads.
  const readsTemporary = view.dependencies.some(({ name }) => catalog.isTemporary(name));
  if (readsTemporary && schemaOf(view.name) !== DEFAULT_SCHEMA)
    throw invalidQuery(`a view that reads a temporary table cannot be created in "${schemaOf(view.name)}"`);
  return { kind: 'createView', view, temporary: isTemporary(range) || readsTemporary };
}

function unusualPath({ searchPath: { database, schemas }, catalog }: BindContext): ViewInfo['searchPath'] {
  const unusual = {
    ...(!sameName(database, catalog.database) && { database }),
    ...(schemas.join() !== DEFAULT_SCHEMA && { schemas }),
  };
  return Object.keys(unusual).length > 0 ? unusual : undefined;
}

function checkReplacement(previous: ViewInfo, view: ViewInfo, catalog: CatalogInfo): void {
  const readers = dependentViews([view.name], catalog);
  if (view.dependencies.some(({ name }) => [previous, ...readers].some((other) => other.name === name))) {
    throw invalidQuery(`view "${view.name}" cannot read itself`);
  }
  const lost = previous.columns.find(({ name, type }) => {
    const column = view.columns[indexOfName(view.columns, name)];
    return !column || !sameType(column.type, type);
  });
  if (lost && readers.length > 0) {
    throw invalidQuery(
      `view "${view.name}" must keep its column "${lost.name}" and its type, because view "${readers[0].name}" depends on it`,
    );
  }
}
