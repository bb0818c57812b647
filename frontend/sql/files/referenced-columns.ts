import type { Node } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';
import { uncompressedName } from '../../../ir/files.ts';
import { builtInName } from '../names/built-ins.ts';

/** What a file is called in a query that gives it no alias. */
export const itemNameOf = (path: string): string => uncompressedName(path).replace(/^.*[\\/]|\.\w+$/g, '');

const REACHING_ALL = new Set(['A_Star', 'isNatural', 'colnames', 'aliascolnames', 'ColumnAt', 'Pivot', 'Unpivot']);

/**
 * The folded names of all the columns that a statement could mean, or nothing if it can reach columns without naming
 * them. Only the syntax is asked, because a text file's types are not known until its columns have been read.
 */
export function referencedColumns(tree: Node): string[] | undefined {
  const names = new Set<string>();
  const [bareNames, itemNames] = [new Set<string>(), new Set<string>()];
  let reachesAll = false;
  JSON.stringify(tree, (key, value) => {
    if (REACHING_ALL.has(key) || (key === 'funcname' && builtInName(value) === 'columns')) reachesAll = true;
    if (key === 'String') names.add(foldName(value.sval ?? ''));
    if (key === 'ColumnRef' && value.fields.length === 1) bareNames.add(foldName(value.fields[0].String?.sval ?? ''));
    if (key === 'aliasname') itemNames.add(foldName(value));
    if ((key === 'sval' || key === 'relname') && typeof value === 'string' && /[./]/.test(value))
      itemNames.add(foldName(itemNameOf(value)));
    return value;
  });
  // The name of a FROM item stands for its whole row.
  reachesAll ||= [...bareNames].some((name) => itemNames.has(name));
  return reachesAll ? undefined : [...names];
}
