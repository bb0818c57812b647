import type { DeleteStmt, Node, RangeVar, TruncateStmt, UpdateStmt } from 'libpg-query';
import type { TableInfo } from '../../../ir/catalog.ts';
import { ref } from '../../../ir/expressions/build.ts';
import type { Column, Expr } from '../../../ir/expressions/expression.ts';
import type { Statement } from '../../../ir/statement.ts';
import { BIGINT } from '../../../ir/types.ts';
import type { BindContext } from '../context.ts';
import type { ExpressionBinder } from '../expressions/binder.ts';
import { binderFor } from '../expressions/dispatch.ts';
import { bindSingleRow } from '../expressions/subqueries.ts';
import { positionOfColumn, targetTable } from '../names/relations.ts';
import { toQuery } from '../plans/output.ts';
import { firstOfEach } from '../queries/arrangement.ts';
import { bindFrom, bindWhere } from '../queries/from.ts';
import { aliased } from '../queries/from-item.ts';
import { scanOf } from '../queries/tables.ts';
import { bindWith } from '../queries/with.ts';
import { bodyIf, bodyOf, present } from '../syntax/nodes.ts';
import { invalidQuery, refuseRest, unsupported } from '../syntax/refusals.ts';
import { defaultOf } from './defaults.ts';
import { assigned } from './insert.ts';

/** The rows that a statement changes. Each comes once, however many rows of other tables it joins. */
function affectedRows(
  relation: RangeVar | undefined,
  others: Node[] | undefined,
  where: Node | undefined,
  context: BindContext,
) {
  const table = targetTable(relation, context);
  const rowId: Column = { name: 'row_id', type: BIGINT };
  const target = aliased(scanOf(table, rowId), relation?.alias, context);
  const { plan, scope } = bindWhere(where, bindFrom(others, context, target), context);
  return {
    table,
    rowId,
    scope,
    current: target.scope.fields,
    plan: others ? firstOfEach(plan, [ref(rowId)], []) : plan,
  };
}

export function bindDelete(
  { relation, usingClause, whereClause, withClause, ...rest }: DeleteStmt,
  context: BindContext,
): Statement {
  refuseRest(rest);
  const { table, rowId, plan } = affectedRows(relation, usingClause, whereClause, bindWith(withClause, context));
  return { kind: 'delete', table: table.name, rowIds: { plan, columns: [rowId], names: [rowId.name] } };
}

export function bindTruncate({ relations = [] }: TruncateStmt, context: BindContext): Statement {
  if (relations.length > 1) throw unsupported('TRUNCATE of several tables');
  return bindDelete({ relation: bodyOf('RangeVar', relations[0]) }, context);
}

export function bindUpdate(update: UpdateStmt, surrounding: BindContext): Statement {
  const { relation, targetList = [], fromClause, whereClause, withClause, ...rest } = update;
  refuseRest(rest);
  const context = bindWith(withClause, surrounding);
  const { table, rowId, plan, scope, current } = affectedRows(relation, fromClause, whereClause, context);
  const binder = binderFor(context, scope, 'UPDATE');
  const changed = bindAssignments(targetList, table, binder);
  const values = [...current.map(({ value }, i) => changed.get(i) ?? value), ref(rowId)];
  const names = [...table.columns, rowId].map(({ name }) => name);
  return { kind: 'update', table: table.name, rows: toQuery({ plan: binder.steps.applyTo(plan), values, names }) };
}

/** The new values, by column position. The parser repeats the source of `SET (a, b) = …` for each column. */
function bindAssignments(list: readonly Node[], table: TableInfo, binder: ExpressionBinder): Map<number, Expr> {
  const changed = new Map<number, Expr>();
  let row: (Node | Expr)[] = [];
  for (const item of list) {
    const { name, val, ...rest } = bodyOf('ResTarget', item);
    binder.context.text.at(rest, () => {
      refuseRest(rest);
      const position = positionOfColumn(table, present(name));
      const column = table.columns[position];
      if (changed.has(position)) throw invalidQuery(`column "${column.name}" is assigned twice`);
      const { source, colno = 1, ncolumns = 1 } = bodyIf('MultiAssignRef', val) ?? {};
      if (!source) row = [present(val)];
      else if (colno === 1)
        row = 'SubLink' in source ? bindSingleRow(source.SubLink, binder) : (bodyIf('RowExpr', source)?.args ?? []);
      if (row.length !== ncolumns) throw invalidQuery(`SET needs a row of ${ncolumns} values for its columns`);
      const given = row[colno - 1];
      const value =
        'kind' in given ? given : 'SetToDefault' in given ? defaultOf(column, binder.context) : binder.bind(given);
      changed.set(position, assigned(value, column));
    });
  }
  return changed;
}
