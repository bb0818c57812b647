import { describe, expect, test } from 'vitest';
import { messageOf } from '../../cli/failures.ts';
import { MODES } from '../support/modes.ts';
import { withComparison } from '../support/oracle.ts';
import { Choices } from './choices.ts';
import { RELATIONS, randomSetup } from './grammar/schema.ts';
import { randomWrite } from './grammar/writes.ts';
import { seeds } from './settings.ts';

const KEYED = {
  name: 'keyed',
  columns: [
    { sql: 'id', kind: 'int' },
    { sql: 'tag', kind: 'text' },
  ],
} as const;

/** Deferrable, so that PostgreSQL too checks the keys once the whole statement has run. */
const createKeyed = (timing = '') => `CREATE TABLE keyed (id INTEGER PRIMARY KEY ${timing}, tag TEXT UNIQUE ${timing})`;

describe("random writes leave PostgreSQL's tables, and break the same constraints", () => {
  test.for(seeds(4))('seed %i', (seed) =>
    withComparison('postgres', async (comparison) => {
      const { db, oracle } = comparison;
      const choices = Choices.seeded(seed);
      await comparison.exec(randomSetup(choices));
      await oracle.exec(createKeyed('DEFERRABLE'));
      await db.exec(createKeyed());
      for (let step = 0; step < 30; step++) {
        const target = choices.pick([...RELATIONS, KEYED, KEYED]);
        const sql = randomWrite(choices, target, [...RELATIONS, KEYED]);
        const refusal = await oracle.exec(sql).then(() => undefined, messageOf);
        // Other failures depend on the order of evaluation.
        if (refusal !== undefined && !refusal.includes('violates')) continue;
        const outcome = db.exec(sql, { mode: choices.pick(MODES) });
        if (refusal) await expect(outcome, sql).rejects.toMatchObject({ code: 'CONSTRAINT_VIOLATION' });
        else await expect(outcome, sql).resolves.toBeUndefined();
        await expect(comparison.expectSame(`SELECT * FROM ${target.name}`), sql).resolves.toBeUndefined();
      }
    }),
  );
});
