import type { Query } from '../plans/plan.ts';

/** An equivalent query that is cheaper to run. */
export function optimise(query: Query): Query {
  return query;
}
