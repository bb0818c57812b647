import { observesOrder } from '../plans/aggregation.ts';
import type { Plan } from '../plans/plan.ts';
import { mapInputs, rewriteTrees } from '../plans/rewrite.ts';

/** Drops each sort whose order nothing above it can observe. */
export const dropUnobservedSorts = (root: Plan): Plan => rewriteTrees(root, (tree) => dropSorts(tree, true));

function dropSorts(plan: Plan, isObserved: boolean): Plan {
  if (plan.kind === 'sort' && !isObserved) return dropSorts(plan.input, false);
  return mapInputs(plan, (input) => dropSorts(input, observesInput(plan, isObserved)));
}

function observesInput(plan: Plan, isObserved: boolean): boolean {
  switch (plan.kind) {
    case 'limit':
    case 'window':
      return true;
    case 'aggregate':
      return plan.aggregations.some(observesOrder);
    case 'join':
    case 'asof':
      return false;
    default:
      return isObserved;
  }
}
