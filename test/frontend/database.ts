import { test as plainTest } from 'vitest';
import { Database } from '../../runtime/index.ts';

/** A test that is given a new database. Binding does not depend on the mode, so one mode serves. */
export const test = plainTest.extend<{ db: Database }>({
  db: async ({ signal: _ }, use) => {
    const db = await Database.open(undefined, { mode: 'interpreted' });
    await use(db);
    await db.close();
  },
});
