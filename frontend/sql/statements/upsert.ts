import type { InferClause, InsertStmt } from 'libpg-query';
import type { TableInfo, UniqueKey } from '../../../ir/catalog.ts';
import { and, caseOf, FALSE, isNull, not, or, ref } from '../../../ir/expressions/build.ts';
import type { Column, Expr } from '../../../ir/expressions/expression.ts';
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
import { keyName, sameName } from '../names/objects.ts';
import { positionOfColumn } from '../names/relations.ts';
import { mergeScopes } from '../names/scope.ts';
import { aliased, itemOf } from '../queries/from-item.ts';
import { scanOfTarget } from '../queries/tables.ts';
import { bodyOf } from '../syntax/nodes.ts';
import { invalidQuery, unsupported } from '../syntax/refusals.ts';
import { bindAssignments } from './assignments.ts';
import { mergeOf, type RowChanges } from './returning.ts';

/** An INSERT of the `proposed` rows with ON CONFLICT or RETURNING. It has given values to the columns at `filled`. */
export function bindUpsert(
  { relation, onConflictClause, orAction, returningClause }: InsertStmt,
  table: TableInfo,
  proposed: Query,
  filled: readonly number[],
  context: BindContext,
): Merge {
  const rowId: Column = { name: 'row_id', type: BIGINT };
  const { plan: scan, scope } = aliased(scanOfTarget(table, context, rowId), relation?.alias, context);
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
  const keys = infer ? [context.text.at(infer, () => keyNamedBy(infer, table))] : table.keys;
  const partial = infer ? undefined : table.indexes?.find(({ unique }) => unique);
  if (partial) throw unsupported(`ON CONFLICT with the index "${partial.name}", which is partial or on expressions,`);
  if (updates && keys.length !== 1) {
    const has = keys.length === 0 ? 'no PRIMARY KEY or UNIQUE constraint' : 'several keys; use ON CONFLICT (columns)';
    throw invalidQuery(`${orAction ? 'INSERT OR REPLACE' : 'DO UPDATE'} needs one key, but "${table.name}" has ${has}`);
  }
  const matches = ({ columns }: UniqueKey) =>
    and(columns.map((i) => compareValues('=', values[i], target.fields[i].value)));
  const joined = join(updates ? 'left' : 'anti', proposed.plan, scan, [or(keys.map(matches))]);
  const existing = outputColumns(scan).filter((column) => column !== rowId);
  const conflicts = { join: joined, proposed, keys, update: updates ? { existing, rowId } : undefined };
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
      values: values.map((value, i) => caseOf([[not(isNew), changed.get(i) ?? target.fields[i].value]], value)),
    }),
    conflicts,
  };
}

/** The key of just these columns, in any order. No key is partial, so a predicate makes no difference. */
function keyNamedBy({ indexElems = [], conname }: InferClause, table: TableInfo): UniqueKey {
  if (conname) {
    const key = table.keys.find((each) => sameName(keyName(table, each), conname));
    if (key) return key;
    throw invalidQuery(`"${table.name}" has no PRIMARY KEY or UNIQUE constraint "${conname}" for ON CONFLICT`);
  }
  const named = new Set(
    indexElems.map((node) => {
      const { name, collation, opclass } = bodyOf('IndexElem', node);
      if (!name || collation || opclass) throw unsupported('a conflict target that is not just a column');
      return positionOfColumn(table, name);
    }),
  );
  const key = table.keys.find(({ columns }) => columns.length === named.size && columns.every((i) => named.has(i)));
  if (key) return key;
  const names = [...named].map((i) => table.columns[i].name).join(', ');
  throw invalidQuery(`"${table.name}" has no PRIMARY KEY or UNIQUE constraint on (${names}) for ON CONFLICT`);
}
