import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Database, type SinterError } from '../../runtime/index.ts';
import { expectFailure, MODES, rowsOf } from './modes.ts';

/** Each call declares one test, named by its SQL. */
export interface SqlChecks {
  /** The query gives these rows, in this order. */
  gives(sql: string, rows: readonly (readonly unknown[])[]): void;
  /** The statement fails with this code and message. */
  fails(sql: string, code: SinterError['code'], message?: string | RegExp): void;
}

/** Declares queries and their rows. In each mode they share one database, which the script `setup` fills. */
export function sqlSuite(title: string, setup: string, declare: (checks: SqlChecks) => void): void {
  describe.for(MODES)(`${title}, %s`, (mode) => {
    let db: Database;
    beforeAll(async () => {
      db = await Database.open(undefined, { mode, checked: true });
      await db.exec(setup);
    });
    afterAll(() => db.close());
    declare({
      gives: (sql, rows) => test(titleOf(sql), async () => expect(await rowsOf(db, sql)).toEqual(rows)),
      fails: (sql, code, message) => test(titleOf(sql), () => expectFailure(db, sql, code, message)),
    });
  });
}

const titleOf = (sql: string): string => sql.slice(0, 300).replace(/\s+/g, ' ');
