import type { Plan, Query, Relation } from '../plans/plan.ts';
import { mergeAliases } from './aliases.ts';
import { pushDownFilters } from './filters/push-down.ts';
import { orderFilterTerms } from './filters/term-order.ts';
import { dropDependentKeys } from './grouping/dependent-keys.ts';
import { expandDistinct } from './grouping/distinct.ts';
import { groupBeforeJoins } from './grouping/early-grouping.ts';
import { groupBeforeFetchingText } from './grouping/text-keys.ts';
import { sortCrowdedKeys } from './joins/crowded-keys.ts';
import { orderJoins } from './joins/order.ts';
import { readKeysFromProbes } from './joins/probe-keys.ts';
import { fetchTextAfterLimit } from './late-text.ts';
import { pruneColumns } from './prune.ts';
import { roundQuotientsExactly } from './quotients.ts';
import { inlineSources } from './sharing.ts';
import { simplifyPlan } from './simplify.ts';
import { dropUnobservedSorts } from './sorts.ts';
import { unnest } from './unnesting/unnest.ts';
import { attachRanges } from './value-ranges.ts';

type Pass = (relation: Relation) => Relation;

/** A pass that keeps the result's columns. */
const onPlan =
  (rewrite: (plan: Plan) => Plan): Pass =>
  ({ plan, columns }) => ({ plan: rewrite(plan), columns });

const inSequence =
  (...passes: Pass[]): Pass =>
  (start) =>
    passes.reduce((relation, pass) => pass(relation), start);

const prune: Pass = (relation) => ({ plan: pruneColumns(relation), columns: relation.columns });

/** The rewrites that always pay, and so need no estimates. */
const normalise = inSequence(
  onPlan(inlineSources),
  prune,
  onPlan(dropUnobservedSorts),
  attachRanges,
  onPlan(simplifyPlan),
  mergeAliases,
  onPlan(pushDownFilters),
  prune,
);

/** Runs a pass that most queries have no use for, and normalises what it makes. */
const expansion =
  (expand: (plan: Plan) => Plan): Pass =>
  (relation) => {
    const plan = expand(relation.plan);
    return plan === relation.plan ? relation : normalise({ plan, columns: relation.columns });
  };

const allPasses = inSequence(
  // Filters move first, so that a subquery is unnested for the few outer rows that need it.
  normalise,
  expansion(unnest),
  expansion(expandDistinct),
  onPlan(groupBeforeJoins),
  onPlan(orderJoins),
  onPlan(groupBeforeFetchingText),
  onPlan(fetchTextAfterLimit),
  onPlan(dropDependentKeys),
  onPlan(sortCrowdedKeys),
  readKeysFromProbes,
  onPlan(orderFilterTerms),
);

/** An equivalent query that is cheaper to run. It has no dependent join and no DISTINCT aggregation. */
export function optimise(query: Query): Query {
  const passes = query.asWritten ? onPlan(expandDistinct) : allPasses;
  return { ...passes(onPlan(roundQuotientsExactly)(query)), names: query.names };
}
