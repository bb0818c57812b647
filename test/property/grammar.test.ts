import { describe, test } from 'vitest';
import { withComparison } from '../support/oracle.ts';
import { expectAgreement } from './agreement.ts';
import { Choices } from './choices.ts';
import { randomQuery } from './grammar/queries.ts';
import { RELATIONS, randomSetup } from './grammar/schema.ts';
import { seeds } from './settings.ts';

describe("random queries from the whole grammar give PostgreSQL's rows", () => {
  test.for(seeds(4))('seed %i', (seed) =>
    withComparison('postgres', async (comparison) => {
      await comparison.exec(randomSetup(Choices.seeded(seed)));
      await expectAgreement(comparison, (choices) => randomQuery(choices, RELATIONS), { seed, queries: 60 });
    }),
  );
});
