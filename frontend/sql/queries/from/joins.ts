import type { JoinExpr } from 'libpg-query';
import { foldName } from '../../../../ir/catalog.ts';
import { and, coalesce } from '../../../../ir/expressions/build.ts';
import type { Expr } from '../../../../ir/expressions/expression.ts';
import { unify } from '../../../../ir/functions/typing/common-type.ts';
import { compareValues } from '../../../../ir/functions/typing/comparison.ts';
import { filter, join } from '../../../../ir/plans/build.ts';
import type { Plan } from '../../../../ir/plans/plan.ts';
import { dependenciesOf } from '../../../../ir/plans/properties.ts';
import { outputColumns } from '../../../../ir/plans/traverse.ts';
import type { BindContext } from '../../context.ts';
import { binderFor } from '../../expressions/dispatch.ts';
import { bindTest } from '../../expressions/logic.ts';
import { checkDistinct } from '../../names/relations.ts';
import { explicitFields, findField, mergeScopes, type NameScope, type ScopeField } from '../../names/scope.ts';
import { unknownColumn } from '../../names/suggestions.ts';
import { type AsofType, asofJoin, asofKeepingRight } from '../../plans/asof-join.ts';
import { positionalJoin } from '../../plans/positional-join.ts';
import type { Steps } from '../../plans/steps.ts';
import { stringsOf } from '../../syntax/nodes.ts';
import { unsupported } from '../../syntax/refusals.ts';
import type { FromItem } from './from-item.ts';

/** Joins two bound items. A pair of columns that USING or NATURAL equates becomes one, which comes first. */
export function bindJoin(node: JoinExpr, left: FromItem, right: FromItem, context: BindContext): FromItem {
  if (node.pairing === 'positional')
    return { plan: positionalJoin(left.plan, right.plan), scope: mergeScopes(left.scope, right.scope) };
  const isAsof = node.pairing === 'asof';
  const both = mergeScopes(left.scope, right.scope);
  const binder = binderFor(context, both, 'a join condition');
  const names = node.isNatural ? commonNames(left.scope, right.scope) : stringsOf(node.usingClause);
  checkDistinct(names);
  const pairs = names.map((name) => [usingField(left.scope, name), usingField(right.scope, name)]);
  const tests = node.quals
    ? [bindTest(node.quals, binder)]
    : pairs.map(([a, b], at) => compareValues(isAsof && at === pairs.length - 1 ? '>=' : '=', a.value, b.value));
  const plan = (isAsof ? joinedAsOf : joined)(node, left.plan, right.plan, tests, binder.steps);
  if (node.jointype === 'JOIN_SEMI' || node.jointype === 'JOIN_ANTI') return { plan, scope: left.scope };
  if (pairs.length === 0) return { plan, scope: both };

  const merged = pairs.map(([a, b]): ScopeField => {
    const values = unify([a.value, b.value], 'USING');
    if (node.jointype === 'JOIN_FULL') return { name: a.name, value: coalesce(values) };
    return { name: a.name, value: node.jointype === 'JOIN_RIGHT' ? values[1] : values[0] };
  });
  const paired = new Set(pairs.flat());
  const name = node.join_using_alias?.aliasname;
  const { sources } = name ? mergeScopes(both, { sources: [{ name, fields: merged }], fields: [] }) : both;
  return { plan, scope: { sources, fields: [...merged, ...both.fields.filter((field) => !paired.has(field))] } };
}

function commonNames(left: NameScope, right: NameScope): string[] {
  const rightNames = new Set(explicitFields(right.fields).map(({ name }) => foldName(name)));
  return explicitFields(left.fields)
    .map(({ name }) => name)
    .filter((name) => rightNames.has(foldName(name)));
}

function usingField({ fields }: NameScope, name: string): ScopeField {
  const field = findField(fields, name);
  if (field) return field;
  throw unknownColumn(name, fields);
}

/** The condition's subqueries must be evaluated before an outer join, so they go onto the side that it pads. */
function joined({ jointype }: JoinExpr, left: Plan, right: Plan, tests: readonly Expr[], steps: Steps): Plan {
  if (jointype === 'JOIN_SEMI') return join('semi', left, steps.applyTo(right), tests);
  if (jointype === 'JOIN_ANTI') return join('anti', left, steps.applyTo(right), tests);
  if (jointype === 'JOIN_LEFT') return join('left', left, steps.applyTo(right), tests);
  if (jointype === 'JOIN_RIGHT') return join('left', right, steps.applyTo(left), tests);
  if (steps.isEmpty) return join(jointype === 'JOIN_FULL' ? 'full' : 'inner', left, right, tests);
  if (jointype !== 'JOIN_FULL') return filter(steps.applyTo(join('inner', left, right, [])), tests);
  for (const [side, other] of [
    [right, left],
    [left, right],
  ]) {
    const extended = steps.applyTo(side);
    if (!outputColumns(other).some((column) => dependenciesOf(extended).has(column)))
      return join('full', other, extended, tests);
  }
  throw unsupported('a subquery that reads both sides of a FULL JOIN in its condition');
}

const ASOF_TYPES: Readonly<Record<string, AsofType>> = { JOIN_LEFT: 'left', JOIN_SEMI: 'semi', JOIN_ANTI: 'anti' };

function joinedAsOf(
  { jointype = 'JOIN_INNER' }: JoinExpr,
  rows: Plan,
  right: Plan,
  tests: readonly Expr[],
  steps: Steps,
): Plan {
  const left = steps.applyTo(rows);
  const reads = (a: Plan, b: Plan) => outputColumns(b).some((column) => dependenciesOf(a).has(column));
  if (reads(right, left)) throw unsupported('ASOF JOIN LATERAL');
  if (reads(left, right)) throw unsupported('a subquery that reads the right side of an ASOF JOIN in its condition');
  if (jointype === 'JOIN_RIGHT' || jointype === 'JOIN_FULL') {
    return asofKeepingRight(jointype === 'JOIN_FULL' ? 'full' : 'right', left, right, and(tests));
  }
  return asofJoin(ASOF_TYPES[jointype] ?? 'inner', left, right, and(tests));
}
