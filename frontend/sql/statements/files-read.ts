import type { Node } from 'libpg-query';
import type { CatalogInfo, ViewInfo } from '../../../ir/catalog.ts';
import type { FileReference } from '../../../ir/files.ts';
import { fileReferenceIn, isFileDependency } from '../files/reference.ts';
import { isTaken } from '../names/relations.ts';
import { fromItemsIn } from '../syntax/from-items.ts';
import { bodyIf } from '../syntax/nodes.ts';
import { type ParsedStatement, parseStatement } from '../syntax/parse.ts';
import { dependentViews } from './dependent-views.ts';

// The binder cannot wait, so the files that it will ask for are found in the syntax, and opened first.

/** The files that a statement names, and then those that its views name. */
export function filesRead(
  parsed: ParsedStatement,
  catalog: CatalogInfo,
  parameters: readonly unknown[],
): FileReference[] {
  if (createsNothing(parsed, catalog)) return [];
  const { files, relations } = namedIn(parsed, parameters);
  return [...files, ...filesOfViews([...relations, ...viewsChecked(parsed.tree, catalog)], catalog)];
}

/** The files that these views read, directly or through others. Names of anything else are passed over. */
export function filesOfViews(names: readonly string[], catalog: CatalogInfo): FileReference[] {
  const views = new Set<ViewInfo>(names.flatMap((name) => catalog.view(name) ?? []));
  for (const { dependencies } of views)
    for (const view of dependencies.flatMap(({ name }) => catalog.view(name) ?? [])) views.add(view);
  return [...views]
    .filter(({ dependencies }) => dependencies.some(isFileDependency))
    .flatMap(({ sql }) => namedIn(parseStatement(sql), []).files);
}

function namedIn({ tree, text }: ParsedStatement, parameters: readonly unknown[]) {
  const { calls, relations } = fromItemsIn(tree);
  return { files: calls.flatMap((call) => fileReferenceIn(call, { text, tree, parameters }) ?? []), relations };
}

/** A program may run `CREATE TABLE IF NOT EXISTS … AS` at every start, and must not load the file each time. */
function createsNothing({ tree, text }: ParsedStatement, catalog: CatalogInfo): boolean {
  const create = bodyIf('CreateTableAsStmt', tree);
  const name = (create?.into?.rel ?? bodyIf('ViewStmt', tree)?.view)?.relname;
  if (name === undefined || !isTaken(name, catalog)) return false;
  return create?.if_not_exists === true || !text.command().startsWith('CREATE OR REPLACE');
}

/** Before a column is dropped or renamed, the views on its table are bound, to see whether they read it. */
function viewsChecked(tree: Node, catalog: CatalogInfo): string[] {
  const [alter, rename] = [bodyIf('AlterTableStmt', tree), bodyIf('RenameStmt', tree)];
  const drops = alter?.cmds?.some((node) => bodyIf('AlterTableCmd', node)?.subtype === 'AT_DropColumn');
  const changed = drops ? alter : rename?.subname === undefined ? undefined : rename;
  const table = catalog.table(changed?.relation?.relname ?? '');
  return table ? dependentViews([table.name], catalog).map(({ name }) => name) : [];
}
