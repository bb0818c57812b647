import { expect, test } from 'vitest';
import { Database } from '../../runtime/index.ts';
import { expectFailure, rowsOf } from '../support/modes.ts';

test('SET memory_limit lowers the limit for all connections, within that of the opening', async () => {
  await using db = await Database.open(undefined, { memoryLimit: 64e6, mode: 'interpreted' });
  await using other = await db.connect();
  const load = 'CREATE TABLE t AS SELECT random() AS x FROM range(200000)';
  await expectFailure(db, "SET memory_limit = '1GB'", 'INVALID_ARGUMENT', 'at most the 64000000 bytes');
  await expectFailure(db, "SET memory_limit = 'much'", 'INVALID_ARGUMENT', 'a size');
  await other.exec("SET memory_limit = '0.5MB'");
  expect(await rowsOf(db, 'SHOW memory_limit')).toEqual([['500000']]);
  await expectFailure(db, load, 'OUT_OF_MEMORY');
  await db.exec(`RESET memory_limit; ${load}`);
  await expectFailure(db, "SET memory_limit = '0.5MB'", 'INVALID_ARGUMENT', 'that are in use');
});
