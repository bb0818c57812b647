import type { Node } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';

/**
 * The folded names of all the columns that a statement could mean, or nothing if it can reach columns without naming
 * them. Only the syntax is asked, because a text file's types are not known until its columns have been read.
 */
export function referencedColumns(tree: Node): string[] | undefined {
  const names = new Set<string>();
  let reachesAll = false;
  JSON.stringify(tree, (key, value) => {
    if (key === 'A_Star' || key === 'isNatural' || key === 'colnames' || key === 'aliascolnames') reachesAll = true;
    if (key === 'String') names.add(foldName(value.sval ?? ''));
    return value;
  });
  return reachesAll ? undefined : [...names];
}
