import type { Column } from '../../../ir/expressions/expression.ts';
import { scanOf } from '../../../ir/plans/build.ts';
import type { Limit, Plan, Relation, SharedScan } from '../../../ir/plans/plan.ts';
import { dependenciesOf } from '../../../ir/plans/properties.ts';
import { replaceNode, scanningInstead } from '../../../ir/plans/rewrite.ts';
import { inputsOf, nodesOf } from '../../../ir/plans/traverse.ts';
import { divideAsofJoin } from './asof-joins.ts';
import { largestBreaker, type PipelineBreaker } from './breakers.ts';
import { divideGrouping } from './groupings.ts';
import { divideJoin } from './joins.ts';
import { divideSort, divideWindow } from './orderings.ts';
import { type Pieces, type Spiller, within } from './piece.ts';
import { subrelation } from './subplans.ts';

/** A whole query as a piece. Each division takes shared sources or one breaker out of it, until it fits. */
export async function* piecesOf(spiller: Spiller, relation: Relation): Pieces {
  const divide = divisionOf(spiller, relation);
  if (divide && spiller.isForced) yield* divide();
  else yield { plan: relation.plan, divide };
}

function divisionOf(spiller: Spiller, relation: Relation): (() => Pieces) | undefined {
  if (innermostShared(relation.plan)) return () => storeShared(spiller, relation);
  const largest = largestBreaker(relation);
  return largest && (() => takeOut(spiller, relation, largest.node, spiller.partsFor(largest.bytes)));
}

const innermostShared = (plan: Plan): SharedScan | undefined =>
  [...nodesOf(plan)].find((node): node is SharedScan => node.kind === 'shared' && dependenciesOf(node).size === 0);

/** Shared sources go first: their readers may end up in different queries, and must still see the same rows. */
async function* storeShared(spiller: Spiller, { plan: whole, columns }: Relation): Pieces {
  let plan = whole;
  for (let shared = innermostShared(plan); shared; shared = innermostShared(plan)) {
    plan = scanningInstead(plan, shared.source, await spiller.store(shared.source));
  }
  yield* piecesOf(spiller, { plan, columns });
}

/** Evaluates a breaker in pieces, together with the filters and computations just above it. */
async function* takeOut(spiller: Spiller, relation: Relation, node: PipelineBreaker, parts: number): Pieces {
  const top = topOfRun(relation.plan, node);
  const pieces = within(divideBreaker(spiller, node, subrelation(relation, node).columns, parts), (piece) =>
    replaceNode(top, node, piece),
  );
  if (top === relation.plan) return yield* pieces;
  const { columns } = subrelation(relation, top);
  const table = await spiller.store({ pieces, columns });
  yield* piecesOf(spiller, { ...relation, plan: replaceNode(relation.plan, top, scanOf(table, columns)) });
}

function topOfRun(root: Plan, node: Plan): Plan {
  const parent = [...nodesOf(root)].find((each) => inputsOf(each).includes(node));
  return parent?.kind === 'filter' || parent?.kind === 'compute' ? topOfRun(root, parent) : node;
}

function divideBreaker(spiller: Spiller, node: PipelineBreaker, wanted: readonly Column[], parts: number): Pieces {
  switch (node.kind) {
    case 'aggregate':
      return divideGrouping(spiller, node, parts);
    case 'join':
      return divideJoin(spiller, node, wanted, parts);
    case 'asof':
      return divideAsofJoin(spiller, node, wanted, parts);
    case 'window':
      return divideWindow(spiller, node, wanted);
    case 'sort':
      return divideSort(spiller, node, wanted);
    case 'limit':
      return storeLimited(spiller, node, wanted);
  }
}

async function* storeLimited(spiller: Spiller, { input, offset, count }: Limit, columns: readonly Column[]): Pieces {
  const table = await spiller.store({ plan: input, columns }, { start: offset, end: offset + (count ?? Infinity) });
  yield { plan: scanOf(table, columns) };
}
