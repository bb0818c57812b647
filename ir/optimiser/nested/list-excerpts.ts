import { literal, ref } from '../../expressions/build.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { fixedPosition, isCallOf } from '../../expressions/nested-identities.ts';
import { COUNT_ELEMENTS } from '../../expressions/primitives/nested.ts';
import { mapArgs, memoised } from '../../expressions/traverse.ts';
import type { Plan } from '../../plans/plan.ts';
import { mapExpressions, rewriteNodes } from '../../plans/rewrite.ts';
import { expressionsOf, nodesOf } from '../../plans/traverse.ts';
import { INTEGER } from '../../types.ts';
import { columnBehind, listsOf } from './element-scans.ts';

/** Each element is read by a pass of its own, so for more positions than this the whole list is put together. */
const MAX_POSITIONS = 4;

/** The little that an expression needs of a list: the element at a fixed position, or else only the length. */
function needOf(expr: Expr): { list: Column; position: number | undefined } | undefined {
  const position = fixedPosition(expr);
  const isModest =
    expr.kind === 'isNull' || isCallOf(COUNT_ELEMENTS, expr) || (position !== undefined && position >= 0);
  const list = isModest ? columnBehind(expr.args[0]) : undefined;
  return list && { list, position };
}

/** Has a scan yield such excerpts of a list as columns. No other element is then read for them. */
export function scanExcerpts(root: Plan): Plan {
  const needs = new Map<Column, Map<number | undefined, Column | undefined>>();
  const note: (expr: Expr) => boolean = memoised((expr) => {
    const need = needOf(expr);
    if (need) needs.set(need.list, (needs.get(need.list) ?? new Map()).set(need.position, undefined));
    return expr.args.every(note);
  });
  for (const node of nodesOf(root)) expressionsOf(node).forEach(note);
  const fromExcerpts: (expr: Expr) => Expr = memoised((expr) => {
    const need = needOf(expr);
    const excerpt = need && needs.get(need.list)?.get(need.position);
    if (!excerpt) return mapArgs(expr, fromExcerpts);
    if (isCallOf(COUNT_ELEMENTS, expr)) return ref(excerpt);
    return { ...expr, args: expr.kind === 'isNull' ? [ref(excerpt)] : [ref(excerpt), literal(INTEGER, 0)] } as Expr;
  });
  return rewriteNodes(root, (node) => {
    if (node.kind !== 'scan') return mapExpressions(node, fromExcerpts);
    const excerpts = [...listsOf(node)].flatMap(([list, column]) => {
      const all = [...(needs.get(list)?.keys() ?? [])];
      const taken = all.length > MAX_POSITIONS ? all.filter((position) => position === undefined) : all;
      return taken.map((position) => ({ list, excerpt: { column, position } }));
    });
    const table = excerpts.length > 0 && node.table.lists?.withExcerpts?.(excerpts.map(({ excerpt }) => excerpt));
    if (!table) return node;
    const added = excerpts.map(({ list, excerpt }, at) => {
      const index = node.table.columns.length + at;
      const column = { name: table.columns[index].name, type: excerpt.position === undefined ? INTEGER : list.type };
      needs.get(list)?.set(excerpt.position, column);
      return { column, index };
    });
    return { ...node, table, columns: [...node.columns, ...added] };
  });
}
