import type { AlterObjectSchemaStmt, CreateSchemaStmt, DropStmt } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';
import { bareName, DEFAULT_SCHEMA, schemaOf } from '../../../ir/qualified-names.ts';
import type { Statement } from '../../../ir/statement.ts';
import type { BindContext } from '../context.ts';
import { alreadyExists, isTaken, relationName, targetTable } from '../names/relations.ts';
import { checkSchema, findSchema, newObjectName, SYSTEM_SCHEMAS } from '../names/search-path.ts';
import { present, stringsOf } from '../syntax/nodes.ts';
import { invalidQuery, refuseRest, unsupported } from '../syntax/refusals.ts';
import { checkUnread } from './dependent-views.ts';
import { withDependentViews } from './drop.ts';

export function bindCreateSchema(
  { schemaname, if_not_exists: ifNotExists, ...rest }: CreateSchemaStmt,
  { catalog, text }: BindContext,
): Statement {
  refuseRest(rest);
  const name = text.spelling(present(schemaname), {});
  if (!findSchema(name, catalog) && !SYSTEM_SCHEMAS.includes(foldName(name))) return { kind: 'createSchema', name };
  if (ifNotExists) return { kind: 'nothing' };
  throw alreadyExists('schema', name);
}

export function bindDropSchema({ objects, behavior, missing_ok: ifExists }: DropStmt, context: BindContext): Statement {
  const { catalog } = context;
  const schemas = stringsOf(objects).flatMap((name) => {
    const schema = findSchema(name, catalog);
    if (!ifExists) checkSchema(name, catalog);
    if (schema === DEFAULT_SCHEMA) throw invalidQuery(`schema "${name}" is the default one, and cannot be dropped`);
    return schema ?? [];
  });
  const held = [...catalog.tables(), ...catalog.views()]
    .map(({ name }) => name)
    .filter((name) => schemas.includes(schemaOf(name)));
  if (held.length > 0 && behavior !== 'DROP_CASCADE')
    throw invalidQuery(`schema "${schemaOf(held[0])}" holds "${bareName(held[0])}"; drop that first, or add CASCADE`);
  return { kind: 'drop', names: withDependentViews(held, behavior, catalog), schemas };
}

/** ALTER TABLE … SET SCHEMA. */
export function bindSetSchema(
  { objectType, relation, newschema, missing_ok: ifExists }: AlterObjectSchemaStmt,
  context: BindContext,
): Statement {
  const { catalog, text } = context;
  if (objectType !== 'OBJECT_TABLE') throw unsupported(`${text.command()} … SET SCHEMA`);
  if (ifExists && !isTaken(relationName(present(relation), context), catalog)) return { kind: 'nothing' };
  const table = targetTable(relation, context);
  if (catalog.isTemporary(table.name)) throw invalidQuery('a temporary table cannot be moved to a schema');
  const name = newObjectName([catalog.database, present(newschema), bareName(table.name)], context);
  if (name === table.name) return { kind: 'nothing' };
  if (isTaken(name, catalog)) throw alreadyExists('table', name);
  checkUnread(table, undefined, context);
  return { kind: 'alterTable', table: table.name, changes: [{ kind: 'renameTable', name }] };
}
