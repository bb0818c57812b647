import type { Plan, Query, Relation } from '../plans/plan.ts';
import type { Resumable } from '../resumable.ts';
import { mergeAliases } from './columns/aliases.ts';
import { pruneColumns } from './columns/prune.ts';
import { attachRanges } from './columns/value-ranges.ts';
import { decorrelate } from './decorrelation/decorrelate.ts';
import { pushDownFilters } from './filters/predicate-pushdown.ts';
import { orderFilterTerms } from './filters/term-order.ts';
import { groupCodedRowsApart } from './grouping/coded-parts.ts';
import { dropDependentKeys } from './grouping/dependent-keys.ts';
import { deriveKeysAfterGrouping } from './grouping/derived-keys.ts';
import { expandDistinct } from './grouping/distinct.ts';
import { groupBeforeJoins } from './grouping/eager-aggregation.ts';
import { answerFromStatistics } from './grouping/from-statistics.ts';
import { groupBeforePivots } from './grouping/pivots.ts';
import { expandQuantiles } from './grouping/quantiles/expand.ts';
import { groupBeforeFetchingText } from './grouping/text-keys.ts';
import { mergeAsofJoins } from './joins/asof-merge.ts';
import { clusterBuildSides } from './joins/cluster-build-side.ts';
import { foldConstantSides } from './joins/constant-sides.ts';
import { eliminateJoins } from './joins/elimination.ts';
import { avoidNestedLoops } from './joins/keyless.ts';
import { orderJoins } from './joins/ordering/order.ts';
import { readKeysFromProbes } from './joins/probe-keys.ts';
import { materialiseTextLate } from './late-materialisation.ts';
import { scanElements, scansLists } from './nested/element-scans.ts';
import { dropJsonChecks } from './nested/json-checks.ts';
import { scanExcerpts } from './nested/list-excerpts.ts';
import { readNestedParts } from './nested/nested-parts.ts';
import { roundQuotientsExactly } from './quotients.ts';
import { simplifyPlan } from './simplify.ts';
import { dropUnobservedSorts } from './sorts.ts';
import { shareCommonAggregates } from './subplans/common-aggregates.ts';
import { shareIdenticalSubplans } from './subplans/identical-subplans.ts';
import { inlineSources } from './subplans/sharing.ts';

type Pass = (relation: Relation) => Relation;

/** A pass that keeps the result's columns. */
const onPlan =
  (rewrite: (plan: Plan) => Plan): Pass =>
  ({ plan, columns }) => ({ plan: rewrite(plan), columns });

function* inSequence(passes: readonly Pass[], start: Relation): Resumable<Relation> {
  let relation = start;
  for (const pass of passes) {
    relation = pass(relation);
    yield 0;
  }
  return relation;
}

const prune: Pass = (relation) => ({ plan: pruneColumns(relation), columns: relation.columns });

/** The rewrites that always pay, and so need no estimates. */
const SIMPLIFYING = [
  prune,
  onPlan(dropUnobservedSorts),
  attachRanges,
  onPlan(simplifyPlan),
  mergeAliases,
  onPlan(pushDownFilters),
  prune,
];

const NORMALISING = [onPlan(inlineSources), ...SIMPLIFYING];

/** Runs a pass that most queries have no use for, and normalises what it makes. */
function* expanded(relation: Relation, expand: (plan: Plan) => Plan): Resumable<Relation> {
  const plan = expand(relation.plan);
  yield 0;
  return plan === relation.plan ? relation : yield* inSequence(NORMALISING, { plan, columns: relation.columns });
}

/** Each round goes one level further into the lists that are scanned. */
function* intoLists(relation: Relation): Resumable<Relation> {
  if (!scansLists(relation.plan)) return relation;
  const measured = yield* expanded(relation, scanExcerpts);
  const plan = scanElements(measured);
  if (plan === measured.plan) return measured;
  return yield* intoLists(yield* inSequence([onPlan(readNestedParts), ...NORMALISING], { ...measured, plan }));
}

const withoutIdleJoins: Pass = (relation) => {
  const fewer = eliminateJoins(relation);
  return fewer === relation ? relation : onPlan(pushDownFilters)(fewer);
};

const withoutNestedLoops: Pass = (relation) => {
  const plan = avoidNestedLoops(relation.plan);
  return plan === relation.plan ? relation : prune({ plan, columns: relation.columns });
};

const expandAggregations = (plan: Plan): Plan => expandDistinct(expandQuantiles(plan));

/** The rewrites that statistics and estimates steer. */
const CHOOSING = [
  withoutIdleJoins,
  onPlan(groupBeforeJoins),
  onPlan(orderJoins),
  withoutNestedLoops,
  onPlan(groupBeforePivots),
  onPlan(groupBeforeFetchingText),
  onPlan(materialiseTextLate),
  onPlan(deriveKeysAfterGrouping),
  onPlan(dropDependentKeys),
  onPlan(groupCodedRowsApart),
  onPlan(clusterBuildSides),
  onPlan(mergeAsofJoins),
  readKeysFromProbes,
  onPlan(orderFilterTerms),
  shareIdenticalSubplans,
];

/** {@link optimise}, a pass at a time. */
export function* optimising(query: Query): Resumable<Query> {
  const { names } = query;
  const exact = onPlan(roundQuotientsExactly)(query);
  if (query.asWritten) return { ...onPlan(expandAggregations)(onPlan(readNestedParts)(exact)), names };
  // Filters move first, so that a subquery is decorrelated for the few outer rows that need it.
  const normal = yield* inSequence(
    [...[shareCommonAggregates, inlineSources, readNestedParts].map(onPlan), ...SIMPLIFYING],
    exact,
  );
  const flat = yield* intoLists(yield* expanded(normal, decorrelate));
  const plain = yield* expanded(flat, expandAggregations);
  const answered = onPlan(answerFromStatistics)(plain);
  const known = answered.plan === plain.plan ? plain : yield* expanded(answered, foldConstantSides);
  return { ...(yield* inSequence([onPlan(dropJsonChecks), ...CHOOSING], known)), names };
}

/** An equivalent query that is cheaper to run. It has no dependent join and no DISTINCT aggregation or quantile. */
export function optimise(query: Query): Query {
  const passes = optimising(query);
  for (;;) {
    const { done, value } = passes.next();
    if (done) return value;
  }
}
