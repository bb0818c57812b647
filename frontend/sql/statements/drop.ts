import type { DropStmt } from 'libpg-query';
import type { CatalogInfo } from '../../../ir/catalog.ts';
import type { Statement } from '../../../ir/statement.ts';
import type { BindContext } from '../context.ts';
import { isTaken, relationName, unknownRelation } from '../names/relations.ts';
import { itemsOf, stringsOf } from '../syntax/nodes.ts';
import { invalidQuery, refuseRest, unsupported } from '../syntax/refusals.ts';
import { dependentViews } from './dependent-views.ts';

export function bindDrop(
  { objects = [], removeType, behavior, missing_ok: ifExists, ...rest }: DropStmt,
  context: BindContext,
): Statement {
  const { catalog, text } = context;
  if (removeType !== 'OBJECT_TABLE' && removeType !== 'OBJECT_VIEW') throw unsupported(text.command());
  refuseRest(rest);
  const kind = removeType === 'OBJECT_TABLE' ? 'table' : 'view';
  const names = objects.flatMap((object) => {
    const [relname, schemaname, catalogname] = stringsOf(itemsOf(object)).reverse();
    const name = relationName({ relname, schemaname, catalogname }, context);
    const relation = catalog[kind](name);
    if (relation) return [relation.name];
    if (isTaken(name, catalog)) throw invalidQuery(`"${name}" is not a ${kind}`);
    if (ifExists) return [];
    throw unknownRelation(name, context, kind);
  });
  return names.length === 0
    ? { kind: 'nothing' }
    : { kind: 'drop', names: withDependentViews(names, behavior, catalog) };
}

/** What goes when these tables and views are dropped. */
export function withDependentViews(names: string[], behavior: DropStmt['behavior'], catalog: CatalogInfo): string[] {
  const dependents = dependentViews(names, catalog)
    .map(({ name }) => name)
    .filter((name) => !names.includes(name));
  if (dependents.length > 0 && behavior !== 'DROP_CASCADE') {
    throw invalidQuery(`view "${dependents[0]}" depends on what is dropped; drop it first, or add CASCADE`);
  }
  return [...new Set([...dependents, ...names])];
}
