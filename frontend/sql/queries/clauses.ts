import type { Node, SelectStmt } from 'libpg-query';
import type { SinterError } from '../../../ir/errors.ts';
import type { Column, Expr } from '../../../ir/expressions/expression.ts';
import { filter } from '../../../ir/plans/build.ts';
import type { BindContext } from '../context.ts';
import { namedWindows } from '../expressions/calls/window-definitions.ts';
import { binderFor } from '../expressions/dispatch.ts';
import { bindTest } from '../expressions/logic.ts';
import type { SelectItem } from '../names/scope.ts';
import { Grouping } from '../plans/grouping.ts';
import type { QueryOutput } from '../plans/output.ts';
import { Repetition } from '../plans/repetition.ts';
import { bindSortKeys } from '../plans/sort-keys.ts';
import { arrange, bindOrderKey } from './arrangement.ts';
import { sortItems } from './by-all.ts';
import type { FromItem } from './from/from-item.ts';
import { bindGroupClause } from './group-clause.ts';
import { bindTarget } from './select-list/targets.ts';

/** Binds the clauses after WHERE, and stacks their nodes in the order in which SQL evaluates them. */
export function bindClauses(
  select: SelectStmt,
  { plan: rows, scope }: FromItem,
  targets: readonly SelectItem[],
  context: BindContext,
): QueryOutput {
  const keyRepetition = new Repetition();
  const keyBinder = binderFor(context, scope, 'GROUP BY', { repeat: keyRepetition.repeat });
  const grouping = new Grouping(keyBinder.steps, scope, bindGroupClause(select, targets, keyBinder), keyRepetition);

  const havingBinder = binderFor(context, scope, 'HAVING', { grouping });
  const having = select.havingClause ? [bindTest(select.havingClause, havingBinder)] : [];

  const repetition = new Repetition();
  const windows = namedWindows(select.windowClause);
  const binder = binderFor(context, scope, 'the select list', { grouping, windows, repeat: repetition.repeat });
  const values = targets.map((target) => bindTarget(target, binder));
  const qualifyBinder = binder.within('QUALIFY', { grouping, windows });
  const qualify = select.qualifyClause ? [bindTest(select.qualifyClause, qualifyBinder)] : [];
  const bindKey = (node: Node): Expr => bindOrderKey(node, targets, values, binder);
  const order = bindSortKeys(sortItems(select, targets), bindKey);
  // A plain DISTINCT is a list of one empty node.
  const distinctOn = select.distinctClause?.filter((node) => Object.keys(node).length > 0).map(bindKey);

  const locate = (error: SinterError, column: Column) => {
    const [place = {}] = [binder, havingBinder, qualifyBinder].flatMap(
      ({ references }) => references.get(column) ?? [],
    );
    return context.text.located(error, place);
  };
  const { plan: groups, rewrite } =
    grouping.isNeeded || having.length > 0
      ? grouping.applyTo(rows, locate)
      : { plan: rows, rewrite: (expr: Expr) => expr };
  const kept = filter(havingBinder.steps.applyTo(groups, rewrite), having.map(rewrite));
  const qualified = filter(binder.steps.applyTo(kept, rewrite), qualify.map(rewrite));
  const plan = repetition.applyTo(qualified, rewrite);
  // A key that is an item of the select list must stay the very same object as that item's value.
  const results = values.map(rewrite);
  const keyOf = (key: Expr): Expr => results[values.indexOf(key)] ?? rewrite(key);
  return arrange(
    { plan, values: results, names: targets.map(({ name }) => name) },
    { order: order.map((key) => ({ ...key, expr: keyOf(key.expr) })), distinctOn: distinctOn?.map(keyOf) },
    select,
    context,
  );
}
