import { describe, test } from 'vitest';
import { withComparison } from '../support/oracle.ts';
import { expectAgreement } from './agreement.ts';
import { seeds, turnOf } from './settings.ts';
import { LARGE_SIZES, loadScenario, SMALL_SIZES } from './tables/scenario.ts';

describe.for([
  { title: 'one row group', sizes: SMALL_SIZES, tables: SMALL_SIZES.length, queries: 10 },
  { title: 'several row groups', sizes: LARGE_SIZES, tables: 1, queries: 40 },
])("random queries on random tables of $title give DuckDB's rows", ({ sizes, tables, queries }) => {
  test.for(seeds(tables))('seed %i', (seed) =>
    withComparison('duckdb', async (comparison) => {
      const write = await loadScenario(comparison, seed, sizes[turnOf(seed) % sizes.length]);
      await expectAgreement(comparison, write, { seed, queries });
    }),
  );
});
