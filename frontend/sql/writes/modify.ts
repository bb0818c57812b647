import type { DeleteStmt, Node, RangeVar, ReturningClause, UpdateStmt } from 'libpg-query';
import { FALSE, ref, TRUE } from '../../../ir/expressions/build.ts';
import type { Column, Expr } from '../../../ir/expressions/expression.ts';
import type { Statement } from '../../../ir/statement.ts';
import { isGenerated, withGenerated } from '../constraints/generated.ts';
import type { BindContext } from '../context.ts';
import { binderFor } from '../expressions/dispatch.ts';
import { targetTable } from '../names/relations.ts';
import { toQuery } from '../plans/output.ts';
import { firstOfEach } from '../queries/arrangement.ts';
import { bindFrom, bindWhere } from '../queries/from/from.ts';
import { bindWith } from '../queries/with.ts';
import { refuseRest } from '../syntax/refusals.ts';
import { bindAssignments } from './assignments.ts';
import { mergeOf, type RowChanges } from './returning.ts';
import { deletionAt, scanOfTarget } from './target.ts';
import { parentColumns } from './tracking.ts';

/** The rows that a statement changes. */
type AffectedRows = Pick<RowChanges, 'table' | 'plan' | 'scope' | 'target'> & { readonly rowId: Column };

/** Each comes once, however many rows of other tables it joins. */
function affectedRows(
  relation: RangeVar | undefined,
  others: Node[] | undefined,
  where: Node | undefined,
  context: BindContext,
): AffectedRows {
  const table = targetTable(relation, context);
  const { rowId, ...target } = scanOfTarget(table, relation?.alias, context);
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
  return deletionOf(affectedRows(relation, usingClause, whereClause, context), returningClause, context);
}

/** Only a general write tells which keys it has deleted. */
export function deletionOf(
  affected: AffectedRows,
  returning: ReturningClause | undefined,
  context: BindContext,
): Statement {
  const { table, rowId, plan, target } = affected;
  if (returning || parentColumns(table, context).length > 0) {
    const values = target.fields.map(({ value }) => value);
    return mergeOf({ ...affected, values, rowId: ref(rowId), isDeleted: TRUE }, returning, context);
  }
  return deletionAt(table, plan, rowId);
}

export function bindUpdate(update: UpdateStmt, surrounding: BindContext): Statement {
  const { relation, targetList = [], fromClause, whereClause, withClause, returningClause, ...rest } = update;
  refuseRest(rest);
  const context = bindWith(withClause, surrounding);
  const affected = affectedRows(relation, fromClause, whereClause, context);
  const binder = binderFor(context, affected.scope, 'UPDATE');
  const changed = bindAssignments(targetList, affected.table, affected.target.fields, binder);
  return updateOf({ ...affected, plan: binder.steps.applyTo(affected.plan) }, changed, returningClause, context);
}

/** `changed` has the new values by column position. */
export function updateOf(
  affected: AffectedRows,
  changed: ReadonlyMap<number, Expr>,
  returning: ReturningClause | undefined,
  context: BindContext,
): Statement {
  const { table, rowId, plan, target } = affected;
  const values = target.fields.map(({ value }, i) => changed.get(i) ?? value);
  const assigned = table.columns.flatMap((column, position) =>
    changed.has(position) || isGenerated(column) ? position : [],
  );
  if (returning || parentColumns(table, context).some((position) => assigned.includes(position)))
    return mergeOf({ ...affected, values, rowId: ref(rowId), isDeleted: FALSE }, returning, context);
  const names = [...table.columns, rowId].map(({ name }) => name);
  const written = withGenerated(table.columns, { plan, values }, context);
  const rows = toQuery({ plan: written.plan, values: [...written.values, ref(rowId)], names });
  return { kind: 'update', table: table.name, rows, assigned };
}
