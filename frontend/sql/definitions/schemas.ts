import type { AlterObjectSchemaStmt, CreateSchemaStmt, DropStmt } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';
import { bareName, DEFAULT_SCHEMA, schemaOf } from '../../../ir/qualified-names.ts';
import type { Statement } from '../../../ir/statement.ts';
import type { BindContext } from '../context.ts';
import { alreadyExists, isTaken, relationName, targetTable } from '../names/relations.ts';
import { checkSchema, findSchema, newObjectName, SYSTEM_SCHEMAS } from '../names/search-path.ts';
import { present, stringsOf } from '../syntax/nodes.ts';
import { invalidQuery, refuseRest, unsupported } from '../syntax/refusals.ts';
import { dropRelations } from './drop.ts';
import { dropEnum } from './enums.ts';
import { dropSequences } from './sequences.ts';
import { stepwise } from './steps.ts';
import { renameTable } from './tables/alter.ts';

export function bindCreateSchema(
  { schemaname, if_not_exists: ifNotExists, database: _, ...rest }: CreateSchemaStmt,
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
  const namesOf = (objects: readonly { name: string }[]) =>
    objects.map(({ name }) => name).filter((name) => schemas.includes(schemaOf(name)));
  const relations = namesOf([...catalog.tables(), ...catalog.views()]);
  const [held] = [...relations, ...namesOf([...catalog.sequences(), ...catalog.enums()])];
  if (held !== undefined && behavior !== 'DROP_CASCADE')
    throw invalidQuery(`schema "${schemaOf(held)}" holds "${bareName(held)}"; drop that first, or add CASCADE`);
  return stepwise(context, function* (context) {
    yield* dropRelations(relations, true, context);
    yield* dropSequences(namesOf(context.catalog.sequences()), true, context);
    for (const type of context.catalog.enums())
      if (schemas.includes(schemaOf(type.name))) yield* dropEnum(type, true, context);
    yield { kind: 'drop', names: [], schemas };
  });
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
  return stepwise(context, (context) => renameTable(table.name, name, context));
}
