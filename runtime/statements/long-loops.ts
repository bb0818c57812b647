import { callsRoutine, OutOfRounds, withMoreRounds } from '../../ir/expressions/routines/call.ts';
import type { Query } from '../../ir/plans/plan.ts';
import { mapExpressions, rewriteNodes } from '../../ir/plans/rewrite.ts';
import { expressionsOf, nodesOf } from '../../ir/plans/traverse.ts';

/** Whether a query may have to start again, so that it must keep its rows to itself until it ends. */
export const mayRestart = ({ plan }: Query): boolean =>
  [...nodesOf(plan)].some((node) => expressionsOf(node).some(callsRoutine));

const withLongerLoops = (query: Query): Query => ({
  ...query,
  plan: rewriteNodes(query.plan, (node) => mapExpressions(node, withMoreRounds)),
});

/** Runs a query again and again, until the loops of its functions get all the rounds that they need. */
export async function untilLoopsEnd<T>(
  query: Query,
  run: (query: Query) => Promise<T>,
  between: () => Promise<void>,
): Promise<T> {
  for (let attempt = query; ; attempt = withLongerLoops(attempt)) {
    try {
      return await run(attempt);
    } catch (error) {
      if (!(error instanceof OutOfRounds)) throw error;
    }
    await between();
  }
}
