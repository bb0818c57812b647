import type { Node, SelectStmt } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { filter } from '../../../ir/plans/build.ts';
import type { Context } from '../context.ts';
import { bindTest } from '../expressions/logic.ts';
import { Site } from '../expressions/site.ts';
import { bindGroupClause } from '../grouping/group-clause.ts';
import { Grouping } from '../grouping/grouping.ts';
import { MARKERS } from '../syntax/shorthands.ts';
import { namedWindows } from '../windows/definitions.ts';
import { arrange, bindOrderKey } from './arrangement.ts';
import { sortItems } from './by-all.ts';
import { bindFrom, bindWhere } from './from.ts';
import type { Output } from './output.ts';
import { Repetition } from './repetition.ts';
import { bindSortKeys } from './sort-keys.ts';
import { bindTarget, expandTargets } from './targets.ts';

/** Binds the clauses of a SELECT, and stacks their nodes in the order in which SQL evaluates them. */
export function bindSelect(select: SelectStmt, context: Context): Output {
  const { plan: rows, scope } = bindWhere(select.whereClause, bindFrom(select.fromClause, context), context);
  const keySite = new Site(context, scope, 'GROUP BY');
  const targets = expandTargets(select.targetList, keySite);
  const grouping = new Grouping(keySite, bindGroupClause(select, targets, keySite));

  const havingSite = new Site(context, scope, 'HAVING', { grouping, targets });
  const having = select.havingClause ? [bindTest(select.havingClause, havingSite)] : [];

  const repetition = new Repetition();
  const windows = namedWindows(select.windowClause);
  const site = new Site(context, scope, 'the select list', { grouping, windows, repeat: repetition.repeat });
  const values = targets.map((target) => bindTarget(target, site));
  const qualifySite = site.within('QUALIFY', { grouping, windows, targets });
  const qualify = windows.get(foldName(MARKERS.qualify))?.partitionClause?.map((node) => bindTest(node, qualifySite));
  const bindKey = (node: Node): Expr => bindOrderKey(node, targets, values, site);
  const order = bindSortKeys(sortItems(select, targets), bindKey);
  // A plain DISTINCT is a list of one empty node.
  const distinctOn = select.distinctClause?.filter((node) => Object.keys(node).length > 0).map(bindKey);

  const { plan: groups, rewrite } =
    grouping.isNeeded || having.length > 0
      ? grouping.applyTo(rows, [site, havingSite, qualifySite])
      : { plan: rows, rewrite: (expr: Expr) => expr };
  const kept = filter(havingSite.steps.applyTo(groups, rewrite), having.map(rewrite));
  const qualified = filter(site.steps.applyTo(kept, rewrite), qualify?.map(rewrite) ?? []);
  const plan = repetition.applyTo(qualified, rewrite);
  return arrange(
    { plan, values: values.map(rewrite), names: targets.map(({ name }) => name) },
    { order: order.map((key) => ({ ...key, expr: rewrite(key.expr) })), distinctOn: distinctOn?.map(rewrite) },
    select,
    context,
  );
}
