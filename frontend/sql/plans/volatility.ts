import { isVolatile } from '../../../ir/expressions/traverse.ts';
import type { Plan } from '../../../ir/plans/plan.ts';
import { expressionsOf, nodesOf } from '../../../ir/plans/traverse.ts';

/** Whether a plan calls a volatile function, also within the shared sources that it reads. */
export const callsVolatile = (plan: Plan): boolean =>
  [...nodesOf(plan)].some((node) => expressionsOf(node).some(isVolatile));
