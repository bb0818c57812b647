import type { Node, SelectStmt } from 'libpg-query';
import { builtInName, keywordOf } from '../expressions/calls.ts';
import { resolveColumn } from '../expressions/columns.ts';
import type { Site } from '../expressions/site.ts';
import { bodyIf, isMarked, present } from '../syntax/nodes.ts';

/** The name that PostgreSQL gives to an item of a select list that has no alias. A column keeps its own spelling. */
export function defaultName(node: Node, site: Site): string {
  const column = bodyIf('ColumnRef', node);
  if (column) return resolveColumn(column, site).field.name;
  if ('TypeCast' in node) return ownName(node, site) ?? builtInName(node.TypeCast.typeName?.names);
  return ownName(node, site) ?? ('CaseExpr' in node ? 'case' : '?column?');
}

/** The name of a node that has one of its own, or that passes on that of an operand. */
function ownName(node: Node | undefined, site: Site): string | undefined {
  if (!node) return undefined;
  if ('ColumnRef' in node)
    return site.context.text.spelling(
      bodyIf('String', node.ColumnRef.fields?.at(-1))?.sval ?? '?column?',
      node.ColumnRef,
    );
  if ('FuncCall' in node) {
    const call = node.FuncCall;
    return isMarked(call, 'tryCast') ? defaultName(present(call.args)[0], site) : builtInName(call.funcname);
  }
  if ('TypeCast' in node) return ownName(node.TypeCast.arg, site);
  if ('CollateClause' in node) return ownName(node.CollateClause.arg, site);
  if ('CaseExpr' in node) return ownName(node.CaseExpr.defresult, site);
  if ('CoalesceExpr' in node) return 'coalesce';
  if ('GroupingFunc' in node) return 'grouping';
  if ('MinMaxExpr' in node) return node.MinMaxExpr.op === 'IS_LEAST' ? 'least' : 'greatest';
  if ('SQLValueFunction' in node) return keywordOf(node.SQLValueFunction);
  if ('A_Expr' in node) return node.A_Expr.kind === 'AEXPR_NULLIF' ? 'nullif' : undefined;
  const { subLinkType, subselect } = bodyIf('SubLink', node) ?? {};
  if (subLinkType === 'EXISTS_SUBLINK') return 'exists';
  return subLinkType === 'EXPR_SUBLINK' ? firstName(bodyIf('SelectStmt', subselect), site) : undefined;
}

function firstName(select: SelectStmt | undefined, site: Site): string | undefined {
  if (select?.larg) return firstName(select.larg, site);
  const target = bodyIf('ResTarget', select?.targetList?.[0]);
  return target?.name ? site.context.text.aliasSpelling(target.name, target) : ownName(target?.val, site);
}
