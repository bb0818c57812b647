import { describe, test } from 'vitest';
import { moveToParquet, TINY_SIZES } from '../support/cluster.ts';
import { withFolder } from '../support/folder.ts';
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
      await expectAgreement(comparison, (choices) => randomQuery(choices, RELATIONS), { seed, queries: 12 });
    }));

  test("random queries on random tables give DuckDB's rows", () =>
    onCluster('duckdb', seed, async (comparison, folder) => {
      const write = await loadScenario(comparison, seed, TABLE_ROWS);
      await spread(comparison, ['fact', 'many'], folder, 300);
      await expectAgreement(comparison, write, { seed, queries: 8 });
    }));
});
