import type { Node, SelectStmt } from 'libpg-query';
import type { ExpressionBinder } from '../../expressions/binder.ts';
import { resolveColumn } from '../../expressions/columns.ts';
import { builtInName, keywordOf } from '../../names/built-ins.ts';
import { bodyIf } from '../../syntax/nodes.ts';

/** The name that PostgreSQL gives to an item of a select list that has no alias. A column keeps its own spelling. */
export function defaultName(node: Node, binder: ExpressionBinder): string {
  const column = bodyIf('ColumnRef', node);
  const named = column && resolveColumn(column, binder);
  if (named && named.members.length === 0) return named.field.name;
  if ('TypeCast' in node) return ownName(node, binder) ?? builtInName(node.TypeCast.typeName?.names);
  return ownName(node, binder) ?? ('CaseExpr' in node ? 'case' : '?column?');
}

/** The name of a node that has one of its own, or that passes on that of an operand. */
function ownName(node: Node | undefined, binder: ExpressionBinder): string | undefined {
  if (!node) return undefined;
  if ('ColumnRef' in node)
    return binder.context.text.spelling(
      bodyIf('String', node.ColumnRef.fields?.at(-1))?.sval ?? '?column?',
      node.ColumnRef,
    );
  if ('FuncCall' in node) return builtInName(node.FuncCall.funcname);
  const use = bodyIf('AliasUse', node);
  if (use) return binder.context.text.spelling(use.name, use);
  const attempt = bodyIf('TryCast', node);
  if (attempt) return defaultName(attempt.cast, binder);
  if ('TypeCast' in node) return ownName(node.TypeCast.arg, binder);
  if ('CollateClause' in node) return ownName(node.CollateClause.arg, binder);
  if ('CaseExpr' in node) return ownName(node.CaseExpr.defresult, binder);
  if ('A_Indirection' in node) {
    const { arg, indirection = [] } = node.A_Indirection;
    return indirection.flatMap((step) => bodyIf('String', step)?.sval ?? []).at(-1) ?? ownName(arg, binder);
  }
  if ('A_ArrayExpr' in node) return 'array';
  if ('RowExpr' in node) return 'row';
  if ('CoalesceExpr' in node) return 'coalesce';
  if ('GroupingFunc' in node) return 'grouping';
  if ('MergeSupportFunc' in node) return 'merge_action';
  if ('MinMaxExpr' in node) return node.MinMaxExpr.op === 'IS_LEAST' ? 'least' : 'greatest';
  if ('SQLValueFunction' in node) return keywordOf(node.SQLValueFunction);
  if ('A_Expr' in node) return node.A_Expr.kind === 'AEXPR_NULLIF' ? 'nullif' : undefined;
  const { subLinkType, subselect } = bodyIf('SubLink', node) ?? {};
  if (subLinkType === 'ARRAY_SUBLINK') return 'array';
  if (subLinkType === 'EXISTS_SUBLINK') return 'exists';
  return subLinkType === 'EXPR_SUBLINK' ? firstName(bodyIf('SelectStmt', subselect), binder) : undefined;
}

function firstName(select: SelectStmt | undefined, binder: ExpressionBinder): string | undefined {
  if (select?.larg) return firstName(select.larg, binder);
  const target = bodyIf('ResTarget', select?.targetList?.[0]);
  return target?.name ? binder.context.text.aliasSpelling(target.name, target) : ownName(target?.val, binder);
}
