import type { InsertStmt } from 'libpg-query';
import type { TableInfo, UniqueKey } from '../../../ir/catalog.ts';
import { and, caseOf, FALSE, isNull, not, or, ref } from '../../../ir/expressions/build.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { compareValues } from '../../../ir/functions/typing/comparison.ts';
import { nullOf } from '../../../ir/functions/typing/constants.ts';
import { filter, join } from '../../../ir/plans/build.ts';
import type { Plan, Query } from '../../../ir/plans/plan.ts';
import { outputColumns } from '../../../ir/plans/traverse.ts';
import type { Merge } from '../../../ir/statement.ts';
import { BIGINT } from '../../../ir/types.ts';
import type { BindContext } from '../context.ts';
import { binderFor } from '../expressions/dispatch.ts';
import { bindTest } from '../expressions/logic.ts';
import { mergeScopes } from '../names/scope.ts';
import { itemOf } from '../queries/from/from-item.ts';
import { storedChoice } from '../queries/values.ts';
import { invalidQuery } from '../syntax/refusals.ts';
import { arbitersOf, conflictIn, withoutConflicts } from './arbiters.ts';
import { bindAssignments } from './assignments.ts';
import { mergeOf, type RowChanges } from './returning.ts';
import { scanOfTarget } from './target.ts';

/** An INSERT of the `proposed` rows with ON CONFLICT or RETURNING. It has given values to the columns at `filled`. */
export function bindUpsert(
  { relation, onConflictClause, orAction, returningClause }: InsertStmt,
  table: TableInfo,
  proposed: Query,
  filled: readonly number[],
  context: BindContext,
): Merge {
  const { plan: scan, scope, rowId } = scanOfTarget(table, relation?.alias, context);
  const [target] = scope.sources;
  const values = proposed.columns.map(ref);
  const finish = (changes: Pick<RowChanges, 'plan'> & Partial<RowChanges>) =>
    mergeOf(
      { table, target, scope, values, rowId: ref(rowId), isDeleted: FALSE, ...changes },
      returningClause,
      context,
    );
  const inserting = (plan: Plan) => {
    const absent = { ...target, fields: target.fields.map((field) => ({ ...field, value: nullOf(field.value.type) })) };
    return finish({ plan, target: absent, scope: { sources: [absent], fields: absent.fields }, rowId: nullOf(BIGINT) });
  };
  if (orAction && onConflictClause) throw invalidQuery(`INSERT OR ${orAction} cannot have an ON CONFLICT clause too`);
  if (!orAction && !onConflictClause) return inserting(proposed.plan);

  const { action, infer, targetList = [], whereClause } = onConflictClause ?? {};
  const updates = action === 'ONCONFLICT_UPDATE' || orAction === 'REPLACE';
  const arbiters = context.text.at(infer ?? {}, () => arbitersOf(infer, table, context));
  const { keys, joined: indexes } = arbiters;
  if (updates && keys.length + indexes.length !== 1) {
    const has =
      keys.length + indexes.length === 0
        ? 'no PRIMARY KEY or UNIQUE constraint'
        : 'several keys; use ON CONFLICT (columns)';
    throw invalidQuery(`${orAction ? 'INSERT OR REPLACE' : 'DO UPDATE'} needs one key, but "${table.name}" has ${has}`);
  }
  const matches = ({ columns }: UniqueKey) =>
    and(columns.map((i) => compareValues('=', values[i], target.fields[i].value)));
  const candidates = updates || indexes.length === 0 ? proposed : withoutConflicts(proposed, arbiters, table, context);
  if (!updates && keys.length === 0) return inserting(candidates.plan);
  const stored = target.fields.map(({ value }) => value);
  const condition = keys.length > 0 ? or(keys.map(matches)) : conflictIn(indexes[0], table, [values, stored], context);
  const joined = join(updates ? 'left' : 'anti', candidates.plan, scan, [condition]);
  const update = updates ? { existing: outputColumns(scan).filter((column) => column !== rowId), rowId } : undefined;
  const conflicts = keys.length > 0 ? { join: joined, proposed: candidates, keys, update } : undefined;
  if (!updates) return { ...inserting(joined), conflicts };

  // As in SQLite, a name with no table means the row that is there.
  const both = mergeScopes(scope, { ...itemOf(proposed, 'excluded').scope, fields: [] });
  const isNew = isNull(ref(rowId));
  const [tester, binder] = [binderFor(context, both, 'WHERE'), binderFor(context, both, 'DO UPDATE')];
  const onConflict = <T>({ steps }: typeof binder, bind: () => T) => steps.guarded(() => not(isNew), bind);
  const tests = whereClause
    ? [caseOf([[not(isNew), onConflict(tester, () => bindTest(whereClause, tester))]], isNew)]
    : [];
  const changed = orAction
    ? new Map<number, Expr>(filled.map((i) => [i, values[i]]))
    : onConflict(binder, () => bindAssignments(targetList, table, target.fields, binder));
  return {
    ...finish({
      plan: binder.steps.applyTo(filter(tester.steps.applyTo(joined), tests)),
      values: values.map((value, i) => storedChoice([[not(isNew), changed.get(i) ?? target.fields[i].value]], value)),
    }),
    conflicts,
  };
}
