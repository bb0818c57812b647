import { describe, expect, test } from 'vitest';
import { Database, type SinterError } from '../../runtime/index.ts';
import { type Engine, MODES } from '../../ssb/answer.ts';

export { MODES };
export type Mode = Engine;

/** Runs a test body once in each mode, on a new database whose statements all run in that mode. */
export function testInBothModes(title: string, body: (db: Database, mode: Mode) => Promise<void>): void {
  describe(title, () => {
    test.for(MODES)('%s', async (mode) => {
      const db = await Database.open(undefined, { mode });
      try {
        await body(db, mode);
      } finally {
        await db.close();
      }
    });
  });
}

/** A query's rows as plain values, except that a `Date` is shortened to `2024-02-29` or `2024-02-29 12:30:00`. */
export async function rowsOf(db: Database, sql: string, parameters?: readonly unknown[]): Promise<unknown[][]> {
  const result = await db.query(sql, parameters);
  return result.rows().map((row) => row.map((value) => (value instanceof Date ? shortDate(value) : value)));
}

function shortDate(date: Date): string {
  return date
    .toISOString()
    .replace(/(T00:00:00)?\.000Z$|Z$/, '')
    .replace('T', ' ');
}

/** Expects a script to fail with this code, and with a message that holds or matches `message`. */
export async function expectFailure(
  db: Database,
  script: string,
  code: SinterError['code'],
  message: string | RegExp = '',
): Promise<void> {
  await expect(db.exec(script)).rejects.toMatchObject({
    name: 'SinterError',
    code,
    message: typeof message === 'string' ? expect.stringContaining(message) : expect.stringMatching(message),
  });
}
