import type { Node } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';
import { bodyIf } from './nodes.ts';

/** Gives what stands for a node, or nothing to look inside it. `variables` are the folded parameters of the lambdas around it. */
type Replacer = (node: Node, variables: readonly string[]) => Node | undefined;

/** A copy of a tree with some nodes replaced, outside its subqueries. What does not change is shared. */
export function substitute<Tree extends object>(
  tree: Tree,
  replace: Replacer,
  variables: readonly string[] = [],
): Tree {
  const node = tree as Node;
  if ('SelectStmt' in node || 'A_Const' in node) return tree;
  const replaced = replace(node, variables);
  if (replaced) return replaced as Tree;
  const inner = bodyIf('Lambda', node)?.parameters.map(foldName).concat(variables) ?? variables;
  let copy = tree;
  for (const [key, part] of Object.entries(tree)) {
    const changed = typeof part === 'object' ? substitute(part, replace, inner) : part;
    if (changed === part) continue;
    if (copy === tree) copy = (Array.isArray(tree) ? [...tree] : { ...tree }) as Tree;
    Object.assign(copy, { [key]: changed });
  }
  return copy;
}
