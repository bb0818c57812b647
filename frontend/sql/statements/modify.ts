import type { DeleteStmt, Node, RangeVar, TruncateStmt, UpdateStmt } from 'libpg-query';
import { FALSE, ref, TRUE } from '../../../ir/expressions/build.ts';
import type { Column } from '../../../ir/expressions/expression.ts';
import type { Statement } from '../../../ir/statement.ts';
import { BIGINT } from '../../../ir/types.ts';
import type { BindContext } from '../context.ts';
import { binderFor } from '../expressions/dispatch.ts';
import { targetTable } from '../names/relations.ts';
import { toQuery } from '../plans/output.ts';
import { firstOfEach } from '../queries/arrangement.ts';
import { bindFrom, bindWhere } from '../queries/from.ts';
import { aliased } from '../queries/from-item.ts';
import { scanOfTarget } from '../queries/tables.ts';
import { bindWith } from '../queries/with.ts';
import { bodyOf } from '../syntax/nodes.ts';
import { refuseRest, unsupported } from '../syntax/refusals.ts';
import { bindAssignments } from './assignments.ts';
import { mergeOf } from './returning.ts';

/** The rows that a statement changes. Each comes once, however many rows of other tables it joins. */
function affectedRows(
  relation: RangeVar | undefined,
  others: Node[] | undefined,
  where: Node | undefined,
  context: BindContext,
) {
  const table = targetTable(relation, context);
  const rowId: Column = { name: 'row_id', type: BIGINT };
  const target = aliased(scanOfTarget(table, context, rowId), relation?.alias, context);
  const { plan, scope } = bindWhere(where, bindFrom(others, context, target), context);
  return {
    table,
    rowId,
    scope,
    target: target.scope.sources[0],
    plan: others ? firstOfEach(plan, [ref(rowId)], []) : plan,
  };
}

export function bindDelete(
  { relation, usingClause, whereClause, withClause, returningClause, ...rest }: DeleteStmt,
  surrounding: BindContext,
): Statement {
  refuseRest(rest);
  const context = bindWith(withClause, surrounding);
  const affected = affectedRows(relation, usingClause, whereClause, context);
  const { table, rowId, plan, target } = affected;
  if (returningClause) {
    const values = target.fields.map(({ value }) => value);
    return mergeOf({ ...affected, values, rowId: ref(rowId), isDeleted: TRUE }, returningClause, context);
  }
  return { kind: 'delete', table: table.name, rowIds: { plan, columns: [rowId], names: [rowId.name] } };
}

export function bindTruncate({ relations = [] }: TruncateStmt, context: BindContext): Statement {
  if (relations.length > 1) throw unsupported('TRUNCATE of several tables');
  return bindDelete({ relation: bodyOf('RangeVar', relations[0]) }, context);
}

export function bindUpdate(update: UpdateStmt, surrounding: BindContext): Statement {
  const { relation, targetList = [], fromClause, whereClause, withClause, returningClause, ...rest } = update;
  refuseRest(rest);
  const context = bindWith(withClause, surrounding);
  const affected = affectedRows(relation, fromClause, whereClause, context);
  const { table, rowId, scope, target } = affected;
  const binder = binderFor(context, scope, 'UPDATE');
  const changed = bindAssignments(targetList, table, target.fields, binder);
  const values = target.fields.map(({ value }, i) => changed.get(i) ?? value);
  const plan = binder.steps.applyTo(affected.plan);
  if (returningClause)
    return mergeOf({ ...affected, plan, values, rowId: ref(rowId), isDeleted: FALSE }, returningClause, context);
  const names = [...table.columns, rowId].map(({ name }) => name);
  return { kind: 'update', table: table.name, rows: toQuery({ plan, values: [...values, ref(rowId)], names }) };
}
