import { describe, test } from 'vitest';
import { moveToParquet, TINY_SIZES } from '../support/cluster.ts';
import { withFolder } from '../support/folder.ts';
import { MODES } from '../support/modes.ts';
import { type Comparison, withComparison } from '../support/oracle.ts';
import { expectAgreement } from './agreement.ts';
import { Choices } from './choices.ts';
import { randomQuery } from './grammar/queries.ts';
import { RELATIONS, randomSetup } from './grammar/schema.ts';
import { seeds, turnOf } from './settings.ts';
import { loadScenario } from './tables/scenario.ts';

const TABLE_ROWS = 1500;

function onCluster(
  oracle: 'postgres' | 'duckdb',
  seed: number,
  use: (comparison: Comparison, folder: string) => Promise<void>,
) {
  const conf = { ...TINY_SIZES[turnOf(seed) % TINY_SIZES.length], 'spark.default.parallelism': '3' };
  const spark = { master: 'in-process', conf };
  return withFolder((folder) => withComparison(oracle, (comparison) => use(comparison, folder), { spark }));
}

/** A table that Parquet cannot hold, for a negative interval, stays on the driver. */
async function spread({ db }: Comparison, tables: readonly string[], folder: string, groupRows: number): Promise<void> {
  for (const table of tables)
    await moveToParquet(db, table, folder, groupRows).catch(
      (error) => /INTERVAL/i.test(error.message) || Promise.reject(error),
    );
}

/** Stages are cut alike for both engines, and each is a query to compile, so only some queries are. */
function seldomCompiled(comparison: Comparison): Pick<Comparison, 'oracle' | 'expectSame'> {
  let count = 0;
  const modes = () => (++count % 12 === 0 ? MODES : (['interpreted'] as const));
  return { oracle: comparison.oracle, expectSame: (sql, answer) => comparison.expectSame(sql, answer, modes()) };
}

describe.for(seeds(3))('cut into stages, seed %i', (seed) => {
  test("random queries from the whole grammar give PostgreSQL's rows", () =>
    onCluster('postgres', seed, async (comparison, folder) => {
      await comparison.exec(randomSetup(Choices.seeded(seed)));
      await spread(
        comparison,
        RELATIONS.map(({ name }) => name),
        folder,
        2,
      );
      await expectAgreement(seldomCompiled(comparison), (choices) => randomQuery(choices, RELATIONS), {
        seed,
        queries: 20,
      });
    }));

  test("random queries on random tables give DuckDB's rows", () =>
    onCluster('duckdb', seed, async (comparison, folder) => {
      const write = await loadScenario(comparison, seed, TABLE_ROWS);
      await spread(comparison, ['fact', 'many'], folder, 300);
      await expectAgreement(seldomCompiled(comparison), write, { seed, queries: 12 });
    }));
});
