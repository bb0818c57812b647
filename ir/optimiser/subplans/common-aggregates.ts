import { type Aggregation, stateColumns } from '../../plans/aggregation.ts';
import { PlanMatcher } from '../../plans/equality.ts';
import type { AggregateNode, Plan, Relation } from '../../plans/plan.ts';
import { dependenciesOf, hasVolatile } from '../../plans/properties.ts';
import { columnRenamer, copyRelation } from '../../plans/rename.ts';
import { mapInputs, oncePerSource } from '../../plans/rewrite.ts';
import { inputsOf, outputColumns } from '../../plans/traverse.ts';
import { isHarmless } from '../filters/predicates.ts';

/** An aggregate is compared with no more than this many others, so that a long union takes no quadratic time. */
const MOST_RIVALS = 16;

/** Aggregates with the same keys over the same rows. */
interface Twins {
  readonly first: AggregateNode;
  /** The aggregations of each, over the input of the first. */
  readonly members: Map<AggregateNode, readonly Aggregation[]>;
  /** One of them is needed whole. Otherwise joins may cut each down to a few groups, and sharing would prevent that. */
  isWhole: boolean;
}

/**
 * Common subplan elimination: subqueries and views that group the same rows by the same keys become readers of one
 * source, which has the aggregations of all. It works on the bound plan, before pruning makes them differ.
 */
export function shareCommonAggregates(root: Plan): Plan {
  const twinsOf = findTwins(root);
  if (twinsOf.size === 0) return root;
  const sources = new Map<Twins, Relation>();
  const sourceOf = (twins: Twins): Relation => {
    const { first, members } = twins;
    const plan = { ...first, input: enter(first.input), aggregations: [...members.values()].flat() };
    const source = copyRelation({ plan, columns: outputColumns(plan) });
    sources.set(twins, source);
    return source;
  };
  const enterSource = oncePerSource(({ plan, columns }): Relation => ({ plan: enter(plan), columns }));
  const enter = (plan: Plan): Plan => {
    if (plan.kind === 'shared') return { ...plan, source: enterSource(plan.source) };
    const twins = twinsOf.get(plan);
    if (!twins || plan.kind !== 'aggregate') return mapInputs(plan, enter);
    const states = [...twins.members.keys()].flatMap((member) =>
      stateColumns(member.aggregations).map((column) => (member === plan ? column : { ...column })),
    );
    const columns = [...plan.keys.map(({ column }) => column), ...states];
    return { kind: 'shared', name: 'common', source: sources.get(twins) ?? sourceOf(twins), columns };
  };
  return enter(root);
}

function findTwins(root: Plan): Map<Plan, Twins> {
  const found: Twins[] = [];
  const entered = new Set<Relation>();
  const visit = (plan: Plan, isJoined: boolean): void => {
    if (plan.kind === 'shared' && !entered.has(plan.source)) {
      entered.add(plan.source);
      visit(plan.source.plan, isJoined);
    }
    if (plan.kind === 'aggregate') {
      const isWhole = !isJoined || plan.keys.length === 0;
      const twins = found.slice(-MOST_RIVALS).find((rivals) => joins(plan, rivals));
      if (twins) twins.isWhole ||= isWhole;
      else found.push({ first: plan, members: new Map([[plan, plan.aggregations]]), isWhole });
    }
    const passesOn = plan.kind === 'filter' || plan.kind === 'compute' || plan.kind === 'union';
    for (const input of inputsOf(plan)) visit(input, plan.kind === 'join' || (passesOn && isJoined));
  };
  visit(root, false);
  const shared = found.filter(({ members, isWhole }) => members.size > 1 && isWhole);
  return new Map(shared.flatMap((twins) => [...twins.members.keys()].map((member) => [member, twins])));
}

/** Adds an aggregate to some twins, if it is one of them. */
function joins(aggregate: AggregateNode, { first, members }: Twins): boolean {
  const keysOf = ({ keys }: AggregateNode) => keys.map(({ expr }) => expr);
  const matcher = new PlanMatcher();
  if (first.keys.length !== aggregate.keys.length || first.phase !== aggregate.phase) return false;
  if (!matcher.samePlan(first.input, aggregate.input) || !matcher.sameExprs(keysOf(first), keysOf(aggregate)))
    return false;
  if ([first, aggregate].some((plan) => hasVolatile(plan) || dependenciesOf(plan).size > 0)) return false;
  // A filter on the keys may be what keeps an operand from failing, and two kinds of DISTINCT would store the input.
  const mixes = ({ distinct, args }: Aggregation) => !distinct && (first.keys.length === 0 || args.every(isHarmless));
  const isShared = (a: Aggregation, b: Aggregation) => matcher.sameAggregation(a, b);
  const fit =
    aggregate.aggregations.every((own) => mixes(own) || first.aggregations.some((other) => isShared(other, own))) &&
    first.aggregations.every((other) => mixes(other) || aggregate.aggregations.some((own) => isShared(other, own)));
  if (!fit) return false;
  const originals = matcher.originals();
  const rename = columnRenamer([...originals.keys()], [...originals.values()]);
  members.set(
    aggregate,
    aggregate.aggregations.map((aggregation) => ({ ...aggregation, args: aggregation.args.map(rename) })),
  );
  return true;
}
