import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { share } from '../../../ir/optimiser/subplans/sharing.ts';
import { splitAggregate } from '../../../ir/plans/partial-aggregation.ts';
import type { Plan } from '../../../ir/plans/plan.ts';
import { readsRecentRows } from '../../../ir/plans/properties.ts';
import { copyRelation } from '../../../ir/plans/rename.ts';
import { rewriteNodes } from '../../../ir/plans/rewrite.ts';
import { outputColumns } from '../../../ir/plans/traverse.ts';
import { StatementContext } from '../../../runtime/statement/context.ts';
import { expectAgreement } from '../../property/agreement.ts';
import { Choices } from '../../property/choices.ts';
import { randomQuery } from '../../property/grammar/queries.ts';
import { RELATIONS, randomSetup } from '../../property/grammar/schema.ts';
import { seeds } from '../../property/settings.ts';
import { withComparison } from '../../support/oracle.ts';
import { AGGREGATES, TABLE } from './table.ts';

/** An aggregate as a cluster would run it: on each part of its input, of which one is empty, and then on their states. */
function inParts(node: Plan): Plan {
  if (node.kind !== 'aggregate' || readsRecentRows(node)) return node;
  const { partial, final } = splitAggregate(node);
  const [rows, columns] = [share('rows', node.input), outputColumns(partial)];
  const inputs = [[0, 5], [5, 0], [5]].map(([offset, count]) =>
    copyRelation({ plan: { ...partial, input: { kind: 'limit', input: rows, offset, count } }, columns }),
  );
  return final({ kind: 'union', inputs, columns });
}

beforeEach(() => {
  const { optimise } = StatementContext.prototype;
  vi.spyOn(StatementContext.prototype, 'optimise').mockImplementation(async function (query) {
    const optimised = await optimise.call(this, query);
    return { ...optimised, plan: rewriteNodes(optimised.plan, inParts) };
  });
});
afterEach(() => vi.restoreAllMocks());

const ALL = AGGREGATES.join(', ');

test.for(['RESET ALL', 'SET spill = always'])("split aggregates give DuckDB's rows after %s", (settings) =>
  withComparison('duckdb', async (comparison) => {
    await comparison.exec(TABLE);
    await comparison.db.exec(settings);
    const grouped = `SELECT few, ${ALL} FROM t GROUP BY few`;
    expect(await comparison.db.explain(grouped, { format: 'plan' })).toMatch(
      /final aggregate .*merge_comoment.*partial aggregate/s,
    );
    await comparison.expectSame(grouped);
    await comparison.expectSame(`SELECT ${ALL} FROM t`);
    await comparison.expectSame(`SELECT ${ALL} FROM t WHERE x > 1000`);
    await comparison.expectSame(`SELECT few, string_agg(label, '; ' ORDER BY s), any_value(k ORDER BY s),
      count(DISTINCT x) FROM t GROUP BY few`);
  }),
);

test.for(seeds(1))("split aggregates give PostgreSQL's rows for the whole grammar, seed %i", (seed) =>
  withComparison('postgres', async (comparison) => {
    await comparison.exec(randomSetup(Choices.seeded(seed)));
    await expectAgreement(comparison, (choices) => randomQuery(choices, RELATIONS), { seed, queries: 15 });
  }),
);
