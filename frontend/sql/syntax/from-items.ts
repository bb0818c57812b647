import type { Node, RangeVar, WithClause } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';
import { bodyIf, itemsOf } from './nodes.ts';

/** Whether a folded name means a WITH query in some part of a statement. */
type WithScope = (name: string) => boolean;

type Part = readonly [tree: object, scope: WithScope];

/** The parts of a tree, each with what it sees of the tree's WITH clause. */
function partsOf(tree: { withClause?: WithClause }, outer: WithScope): Part[] {
  const parts = Object.values(tree).filter((part) => part && typeof part === 'object' && part !== tree.withClause);
  if (!tree.withClause) return parts.map((part) => [part, outer]);
  const { ctes = [], recursive } = tree.withClause;
  const positions = new Map(ctes.map((cte, at) => [foldName(bodyIf('CommonTableExpr', cte)?.ctename ?? ''), at]));
  const seeing =
    (count: number): WithScope =>
    (name) =>
      (positions.get(name) ?? count) < count || outer(name);
  return [
    ...ctes.map((cte, at): Part => [cte, seeing(recursive ? at + 1 : at)]),
    ...parts.map((part): Part => [part, seeing(ctes.length)]),
  ];
}

/** The calls that a statement reads rows from, and the names of the tables and views. Outer ones come first. */
export function fromItemsIn(statement: Node): { calls: Node[]; relations: RangeVar[] } {
  const calls: Node[] = [];
  const relations: RangeVar[] = [];
  const parts: Part[] = [[statement, () => false]];
  for (const [tree, isWithQuery] of parts) {
    if ('A_Const' in tree || 'ParamRef' in tree) continue;
    const node = tree as Node;
    const [functions] = bodyIf('RangeFunction', node)?.functions ?? [];
    const range = bodyIf('RangeVar', node) ?? bodyIf('CopyStmt', node)?.relation ?? {};
    const { schemaname, relname } = range;
    if (functions) calls.push(itemsOf(functions)[0]);
    if (relname && (schemaname || !isWithQuery(foldName(relname)))) relations.push(range);
    for (const part of partsOf(tree, isWithQuery)) parts.push(part);
  }
  return { calls, relations };
}
