import type { Node, SelectStmt } from 'libpg-query';
import type { BindContext } from '../context.ts';
import { binderFor } from '../expressions/dispatch.ts';
import { SelectAliases } from '../expressions/select-aliases.ts';
import type { QueryOutput } from '../plans/output.ts';
import { integerNode } from '../syntax/made-nodes.ts';
import { bodyIf, bodyOf } from '../syntax/nodes.ts';
import { bindClauses } from './clauses.ts';
import { bindFrom, bindWhere } from './from/from.ts';
import { expandAll } from './select-list/column-patterns.ts';
import { expandTargets } from './select-list/targets.ts';

/** Binds FROM, writes out the stars, patterns and aliases in the other clauses, and then binds those. */
export function bindSelect(written: SelectStmt, context: BindContext): QueryOutput {
  const from = bindFrom(written.fromClause, context);
  const binder = binderFor(context, from.scope, 'the select list');
  const aliases = new SelectAliases(binder);
  const targets = expandTargets(written.targetList, aliases, binder);
  const condition = (node: Node | undefined): Node | undefined => {
    const args = node && expandAll([aliases.resolve(node)], binder);
    return args && args.length > 1 ? { BoolExpr: { boolop: 'AND_EXPR', args } } : args?.[0];
  };
  const keys = (nodes: Node[] | undefined) => aliases.resolveKeys(expandAll(nodes, binder));
  const select = {
    ...written,
    groupClause: keys(written.groupClause),
    havingClause: condition(written.havingClause),
    windowClause: aliases.resolve(written.windowClause),
    qualifyClause: condition(written.qualifyClause),
    sortClause: keys(written.sortClause?.map(byPosition)),
    distinctClause: keys(written.distinctClause),
  };
  return bindClauses(select, bindWhere(condition(written.whereClause), from, context), targets, context);
}

/** As a whole key of ORDER BY, `#2` is the second column of the result. */
function byPosition(key: Node): Node {
  const item = bodyOf('SortBy', key);
  const column = bodyIf('ColumnAt', item.node);
  return column ? { SortBy: { ...item, node: integerNode(column.position) } } : key;
}
