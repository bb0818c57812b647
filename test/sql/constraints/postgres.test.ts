import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Database, SinterError } from '../../../runtime/index.ts';
import { answerOf, findDifference } from '../../../ssb/answer.ts';
import { MODES } from '../../support/modes.ts';
import { Postgres } from '../../support/postgres.ts';

// Each line of a script runs in both engines and in PostgreSQL. One that starts with `!` must fail in all of them. Any
// other must give the same rows, and either kind must leave the same tables.

const CONTENTS = `
  SELECT 'SELECT ' || string_agg('"' || column_name || '"::text', ', ' ORDER BY ordinal_position) || ' FROM public."' || table_name || '"'
  FROM information_schema.columns WHERE table_schema = 'public' AND data_type <> 'ARRAY' GROUP BY table_name`;

describe('constraints and definitions, against PostgreSQL', () => {
  test.for(['sequences', 'checks', 'foreign-keys', 'types'])('%s', async (script) => {
    const lines = readFileSync(new URL(`${script}.sql`, import.meta.url), 'utf8')
      .trim()
      .split('\n');
    const postgres = await Postgres.open();
    const engines = await Promise.all(MODES.map((mode) => Database.open(undefined, { mode, checked: true })));
    const compare = async (sql: string, line: string, mode?: 'interpreted') => {
      const wanted = await postgres.answer(sql);
      for (const db of engines) {
        const result = await db
          .query(sql, [], { exact: true, mode })
          .catch((error) => expect.fail(`${line}\n${error.stack}`));
        expect.soft(findDifference(answerOf(result), wanted, false), `${line}\n${sql}`).toBeFalsy();
      }
    };
    try {
      for (const line of lines) {
        if (line.startsWith('!')) {
          await expect(postgres.answer(line.slice(1)), line).rejects.toThrow();
          for (const db of engines) {
            const outcome = await db.query(line.slice(1)).catch((error: unknown) => error);
            expect
              .soft(outcome instanceof SinterError && outcome.code !== 'INTERNAL', `${line}\n${outcome}`)
              .toBe(true);
          }
        } else await compare(line, line);
        if (/^(! )?(SELECT|CREATE|SET)/.test(line)) continue;
        for (const [sql] of await postgres.answer(CONTENTS)) await compare(String(sql), line, 'interpreted');
      }
    } finally {
      await Promise.all(engines.map((db) => db.close()));
    }
  });
});
