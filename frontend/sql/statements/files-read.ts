import type { Node } from 'libpg-query';
import type { CatalogInfo, ViewInfo } from '../../../ir/catalog.ts';
import type { FileReference } from '../../../ir/files.ts';
import { qualify, splitName } from '../../../ir/qualified-names.ts';
import { dependentViews } from '../definitions/dependent-views.ts';
import { fileReferenceIn, isFileDependency } from '../files/reference.ts';
import { isTaken, locateRelation, newAddressOf, partsOf } from '../names/relations.ts';
import { type Address, findDatabase, type Namespace } from '../names/search-path.ts';
import { fromItemsIn } from '../syntax/from-items.ts';
import { bodyIf } from '../syntax/nodes.ts';
import { type ParsedStatement, parseStatement } from '../syntax/parse.ts';

// The binder cannot wait, so the files that it will ask for are found in the syntax, and opened first.

/** The files that a statement names, and then those that its views name. */
export function filesRead(
  parsed: ParsedStatement,
  namespace: Namespace,
  parameters: readonly unknown[],
): FileReference[] {
  if (createsNothing(parsed, namespace)) return [];
  const { files, relations } = namedIn(parsed, parameters);
  const named = relations.map((range) => parsed.text.at(range, () => locateRelation(partsOf(range), namespace)));
  return [...files, ...filesOfViews([...named, ...viewsChecked(parsed.tree, namespace)], namespace)];
}

/** The files that these views read, directly or through others. Names of anything else are passed over. */
export function filesOfViews(addresses: readonly Address[], namespace: Namespace): FileReference[] {
  const views = new Map<ViewInfo, CatalogInfo>();
  const reach = (catalog: CatalogInfo | undefined, name: string) => {
    const view = catalog?.view(name);
    if (catalog && view) views.set(view, catalog);
  };
  for (const { catalog, name } of addresses) reach(catalog, name);
  for (const [{ dependencies }, home] of views) {
    for (const { name } of dependencies) {
      const [database, schema, bare] = splitName(name);
      if (bare === undefined) reach(home, name);
      else reach(findDatabase(database, namespace), qualify(schema, bare));
    }
  }
  return [...views.keys()]
    .filter(({ dependencies }) => dependencies.some(isFileDependency))
    .flatMap(({ sql }) => namedIn(parseStatement(sql), []).files);
}

function namedIn({ tree, text }: ParsedStatement, parameters: readonly unknown[]) {
  const { calls, relations } = fromItemsIn(tree);
  return { files: calls.flatMap((call) => fileReferenceIn(call, { text, tree, parameters }) ?? []), relations };
}

/** A program may run `CREATE TABLE IF NOT EXISTS … AS` at every start, and must not load the file each time. */
function createsNothing({ tree, text }: ParsedStatement, namespace: Namespace): boolean {
  const create = bodyIf('CreateTableAsStmt', tree);
  const range = create?.into?.rel ?? bodyIf('ViewStmt', tree)?.view;
  if (!range) return false;
  const { catalog, name } = newAddressOf(range, namespace);
  if (!isTaken(name, catalog)) return false;
  return create?.if_not_exists === true || !text.beginsWith('CREATE OR REPLACE');
}

/** Before a column is dropped or renamed, the views on its table are bound, to see whether they read it. */
function viewsChecked(tree: Node, namespace: Namespace): Address[] {
  const [alter, rename] = [bodyIf('AlterTableStmt', tree), bodyIf('RenameStmt', tree)];
  const drops = alter?.cmds?.some((node) =>
    ['AT_DropColumn', 'AT_AlterColumnType'].includes(bodyIf('AlterTableCmd', node)?.subtype ?? ''),
  );
  const changed = drops ? alter : rename?.subname === undefined ? undefined : rename;
  if (!changed?.relation) return [];
  const { catalog, name } = locateRelation(partsOf(changed.relation), namespace);
  const table = catalog.table(name);
  return table ? dependentViews([table.name], catalog).map((view) => ({ catalog, name: view.name })) : [];
}
