import { describe, test } from 'vitest';
import { withComparison } from '../support/oracle.ts';
import { expectAgreement } from './agreement.ts';
import { Choices } from './choices.ts';
import { randomQuery } from './grammar/queries.ts';
import { RELATIONS, randomSetup } from './grammar/schema.ts';
import { seeds } from './settings.ts';
import { loadScenario } from './tables/scenario.ts';

/** Tiny morsels make even small tables run on every thread. */
const CASES = [
  { settings: 'SET threads = 1; SET morsel_rows = 3', queries: 8 },
  { settings: 'SET threads = 2; SET morsel_rows = 3', queries: 8 },
  { settings: 'SET threads = 8; SET morsel_rows = 1', queries: 8 },
  { settings: 'SET spill = always', queries: 6 },
  { settings: 'SET invisible_join = off', queries: 5 },
  { settings: 'SET invisible_join = off; SET bloom_filters = off', queries: 5 },
];

const TABLE_ROWS = 1500;

describe.for(CASES)('after $settings', ({ settings, queries }) => {
  test.for(seeds(1))("random queries from the whole grammar give PostgreSQL's rows, seed %i", (seed) =>
    withComparison('postgres', async (comparison) => {
      await comparison.exec(randomSetup(Choices.seeded(seed)));
      await comparison.db.exec(settings);
      await expectAgreement(comparison, (choices) => randomQuery(choices, RELATIONS), { seed, queries });
    }),
  );

  test.for(seeds(1))("random queries on random tables give DuckDB's rows, seed %i", (seed) =>
    withComparison('duckdb', async (comparison) => {
      const write = await loadScenario(comparison, seed, TABLE_ROWS);
      await comparison.db.exec(settings);
      await expectAgreement(comparison, write, { seed, queries });
    }),
  );
});
