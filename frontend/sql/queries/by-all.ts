import type { Node, SelectStmt } from 'libpg-query';
import type { ExpressionBinder } from '../expressions/binder.ts';
import { binderFor } from '../expressions/dispatch.ts';
import { builtInName, findFunction } from '../names/built-ins.ts';
import type { SelectItem } from '../names/scope.ts';
import { integerNode } from '../syntax/made-nodes.ts';
import { bodyIf, findAll } from '../syntax/nodes.ts';

// `GROUP BY ALL` and `ORDER BY ALL` are short for positions in the select list.

const isAll = (node: Node | undefined): boolean => bodyIf('AllColumns', node) !== undefined;

/** Whether an expression has an aggregate or a window function in it, outside its subqueries. */
function readsOtherRows(tree: object, binder: ExpressionBinder): boolean {
  return findAll('FuncCall', tree, 'SelectStmt').some(({ funcname, over, args = [] }) => {
    const name = builtInName(funcname);
    const kind = findFunction(name, binder.context.functions)?.kind;
    return over !== undefined || kind === 'aggregate' || kind === 'ordered' || readsOtherRows(args, binder);
  });
}

/** Whose columns a subquery names is known only once it is bound, so it is bound on trial. */
function readsOwnRow(node: Node, { context, scope, clause }: ExpressionBinder): boolean {
  if (findAll('ColumnRef', node, 'SelectStmt').length > 0) return true;
  const trial = binderFor(context, scope, clause);
  for (const query of findAll('SelectStmt', node)) context.bindQuery(query, { ...context, outer: trial });
  return trial.references.size > 0;
}

/** The items of GROUP BY, where ALL means each item of the select list that reads columns of just one row. */
export function groupItems(
  { groupClause }: SelectStmt,
  targets: readonly SelectItem[],
  binder: ExpressionBinder,
): Node[] | undefined {
  if (!isAll(groupClause?.[0])) return groupClause;
  const isKey = ({ node }: SelectItem) => !node || (!readsOtherRows(node, binder) && readsOwnRow(node, binder));
  return targets.flatMap((target, i) => (isKey(target) ? [integerNode(i + 1)] : []));
}

/** The items of ORDER BY, where ALL means each column of the result in turn. */
export function sortItems({ sortClause }: SelectStmt, targets: readonly SelectItem[]): Node[] | undefined {
  const first = bodyIf('SortBy', sortClause?.[0]);
  if (!isAll(first?.node) || sortClause?.length !== 1) return sortClause;
  return targets.map((_, i) => ({ SortBy: { ...first, node: integerNode(i + 1) } }));
}
