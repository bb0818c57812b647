import type { Join, Plan } from '../../../plans/plan.ts';
import { mapInputs, rewriteTrees } from '../../../plans/rewrite.ts';
import { profileOf } from '../../estimates/cardinality.ts';
import { joinSize } from '../../estimates/join-size.ts';
import { conditionOf } from '../condition.ts';
import { cheaperBuild, leafCost } from '../cost.ts';
import { isReorderable, JoinGraph } from './graph.ts';
import { bestJoinOrder } from './search.ts';

/** Chooses the order of the joins, and the side that each one stores. No join may be a dependent one. */
export const orderJoins = (root: Plan): Plan => rewriteTrees(root, order);

function order(plan: Plan): Plan {
  if (plan.kind === 'compute' || !isReorderable(plan)) {
    const node = mapInputs(plan, order);
    return node.kind === 'join' ? withBuildSide(node) : node;
  }
  const graph = new JoinGraph(plan, order);
  return graph.postponed.reduce((input: Plan, node) => ({ ...node, input }), bestJoinOrder(graph).plan);
}

export function withBuildSide(join: Join): Join {
  const [left, right] = [join.left, join.right].map((plan) => ({ profile: profileOf(plan), cost: leafCost(plan) }));
  const condition = conditionOf(join);
  const size = joinSize(join.type, left.profile, right.profile, condition);
  return { ...join, build: cheaperBuild(join.type, [left, right], condition, size).build };
}
