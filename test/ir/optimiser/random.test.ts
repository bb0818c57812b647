import { describe, test } from 'vitest';
import { expectAgreement } from '../../property/agreement.ts';
import { seeds } from '../../property/settings.ts';
import { withComparison } from '../../support/oracle.ts';
import { nestedQuery } from './random-nesting.ts';
import { SMALL_TABLES } from './tables.ts';

describe("random nests of subqueries and outer joins give PostgreSQL's rows", () => {
  test.for(seeds(2))('seed %i', (seed) =>
    withComparison('postgres', async (comparison) => {
      await comparison.exec(SMALL_TABLES);
      await expectAgreement(comparison, nestedQuery, { seed, queries: 40 });
    }),
  );
});
