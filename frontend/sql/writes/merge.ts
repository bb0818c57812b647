import type { JoinType, MergeMatchKind, MergeStmt, MergeWhenClause } from 'libpg-query';
import type { TableInfo } from '../../../ir/catalog.ts';
import { and, caseOf, compare, isNull, literal, not, or, ref, TRUE } from '../../../ir/expressions/build.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { nullOf } from '../../../ir/functions/typing/constants.ts';
import { compute, definitionOf, filter } from '../../../ir/plans/build.ts';
import type { Merge } from '../../../ir/statement.ts';
import { INTEGER, VARCHAR } from '../../../ir/types.ts';
import { checkWritten, defaultOf } from '../constraints/defaults.ts';
import type { BindContext } from '../context.ts';
import type { ExpressionBinder } from '../expressions/binder.ts';
import { binderFor } from '../expressions/dispatch.ts';
import { bindTest } from '../expressions/logic.ts';
import { targetTable } from '../names/relations.ts';
import type { NameScope, ScopeField } from '../names/scope.ts';
import { Steps } from '../plans/steps.ts';
import { bindFrom } from '../queries/from/from.ts';
import { bindJoin } from '../queries/from/joins.ts';
import { storedChoice } from '../queries/values.ts';
import { bindWith } from '../queries/with.ts';
import { bodyOf, present } from '../syntax/nodes.ts';
import { counted, invalidQuery, refuseRest } from '../syntax/refusals.ts';
import { assigned, bindAssignments, filledColumns, listedColumns } from './assignments.ts';
import { mergeOf } from './returning.ts';
import { scanOfTarget } from './target.ts';

/** Joins the source with the table, numbers each row by the first WHEN clause that takes it, and chooses by that. */
export function bindMerge(merge: MergeStmt, surrounding: BindContext): Merge {
  const {
    relation,
    sourceRelation,
    joinCondition,
    mergeWhenClauses = [],
    returningClause,
    withClause,
    ...rest
  } = merge;
  refuseRest(rest);
  const context = bindWith(withClause, surrounding);
  const clauses = mergeWhenClauses.map((node) => bodyOf('MergeWhenClause', node));
  checkReachable(clauses);
  const table = targetTable(relation, context);
  const { rowId, ...target } = scanOfTarget(table, relation?.alias, context);
  const source = bindFrom([present(sourceRelation)], context);
  const presence = definitionOf(TRUE, 'in_source');
  const marked = { ...source, plan: compute(source.plan, [presence]) };
  const joined = bindJoin({ jointype: joinFor(clauses), quals: joinCondition }, marked, target, context);

  const [lacksTarget, lacksSource] = [isNull(ref(rowId)), isNull(ref(presence.column))];
  const situations: Record<MergeMatchKind, { holds: Expr; scope: NameScope }> = {
    MERGE_WHEN_MATCHED: { holds: and([not(lacksTarget), not(lacksSource)]), scope: joined.scope },
    MERGE_WHEN_NOT_MATCHED_BY_TARGET: { holds: lacksTarget, scope: source.scope },
    MERGE_WHEN_NOT_MATCHED_BY_SOURCE: { holds: lacksSource, scope: target.scope },
  };
  const bindIn = <T>(steps: Steps, clause: MergeWhenClause, guard: Expr, bind: (binder: ExpressionBinder) => T): T => {
    const binder = binderFor(context, situations[present(clause.matchKind)].scope, 'WHEN').within('WHEN', {}, steps);
    return steps.guarded(
      () => guard,
      () => bind(binder),
    );
  };

  const [choosing, acting] = [new Steps(), new Steps()];
  const branches: [Expr, Expr][] = [];
  const firstOf = (earlier: readonly [Expr, Expr][]) =>
    earlier.length > 0 ? caseOf(earlier, nullOf(INTEGER)) : nullOf(INTEGER);
  for (const [at, clause] of clauses.entries()) {
    const { condition, matchKind } = clause;
    const { holds } = situations[present(matchKind)];
    const isReached = and([holds, isNull(firstOf(branches))]);
    const test = condition && bindIn(choosing, clause, isReached, (binder) => bindTest(condition, binder));
    branches.push([test ? caseOf([[holds, test]], holds) : holds, literal(INTEGER, at)]);
  }
  const choice = definitionOf(firstOf(branches), 'clause');
  const actions = clauses.flatMap((clause, at) => {
    if (clause.commandType === 'CMD_NOTHING') return [];
    const isTaken = compare('=', ref(choice.column), literal(INTEGER, at));
    const values = bindIn(acting, clause, isTaken, (binder) => valuesOf(clause, table, target.scope.fields, binder));
    return { isTaken, values, command: present(clause.commandType).slice('CMD_'.length) };
  });
  const chosen = (pick: (action: (typeof actions)[number]) => Expr | undefined, otherwise: Expr): Expr => {
    const cases = actions.flatMap((action): [Expr, Expr][] => {
      const value = pick(action);
      return value ? [[action.isTaken, value]] : [];
    });
    return cases.length === 0 ? otherwise : storedChoice(cases, otherwise);
  };
  const taken = filter(compute(choosing.applyTo(joined.plan), [choice]), [or(actions.map(({ isTaken }) => isTaken))]);
  const changes = {
    table,
    plan: acting.applyTo(taken),
    target: target.scope.sources[0],
    scope: joined.scope,
    values: target.scope.fields.map(({ value }, i) => chosen(({ values }) => values.get(i), value)),
    rowId: ref(rowId),
    isDeleted: or(actions.filter(({ command }) => command === 'DELETE').map(({ isTaken }) => isTaken)),
    action: chosen(({ command }) => literal(VARCHAR, command), nullOf(VARCHAR)),
  };
  return mergeOf(changes, returningClause, context);
}

function checkReachable(clauses: readonly MergeWhenClause[]): void {
  const exhausted = new Set<MergeMatchKind | undefined>();
  for (const { matchKind, condition } of clauses) {
    if (exhausted.has(matchKind)) throw invalidQuery('a WHEN clause is unreachable after one with no condition');
    if (!condition) exhausted.add(matchKind);
  }
}

/** The join keeps the unmatched rows of a side only if a clause acts on them. The source is on its left. */
function joinFor(clauses: readonly MergeWhenClause[]): JoinType {
  const actsOn = (kind: MergeMatchKind) =>
    clauses.some((each) => each.matchKind === kind && each.commandType !== 'CMD_NOTHING');
  const keepsSource = actsOn('MERGE_WHEN_NOT_MATCHED_BY_TARGET');
  if (actsOn('MERGE_WHEN_NOT_MATCHED_BY_SOURCE')) return keepsSource ? 'JOIN_FULL' : 'JOIN_RIGHT';
  return keepsSource ? 'JOIN_LEFT' : 'JOIN_INNER';
}

/** The values that a clause gives, by column position. */
function valuesOf(
  { commandType, targetList, values = [], override }: MergeWhenClause,
  table: TableInfo,
  current: readonly ScopeField[],
  binder: ExpressionBinder,
): Map<number, Expr> {
  if (commandType !== 'CMD_INSERT') return bindAssignments(targetList ?? [], table, current, binder);
  const positions = filledColumns(table, listedColumns(targetList, table, binder.context));
  if (targetList ? values.length !== positions.length : values.length > positions.length)
    throw invalidQuery(`INSERT has ${counted(values.length, 'value')} for ${counted(positions.length, 'column')}`);
  return new Map(
    table.columns.map((column, i) => {
      const node: (typeof values)[number] | undefined = values[positions.indexOf(i)];
      const isGiven = node && !('SetToDefault' in node) && !(column.identity && override === 'OVERRIDING_USER_VALUE');
      if (isGiven) checkWritten(column, 'insert', override === 'OVERRIDING_SYSTEM_VALUE');
      return [i, isGiven ? assigned(binder.bind(node), column) : defaultOf(column, binder.context)];
    }),
  );
}
