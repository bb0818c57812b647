import { expect } from 'vitest';
import { rowsOf, testInBothModes } from '../support/modes.ts';

testInBothModes('initcap keeps a first capital that lower case would lose', async (db) => {
  await db.exec("CREATE TABLE t AS SELECT * FROM (VALUES ('İZMİR ẞE'), ('éCOLE ȺȺ 3RD')) v(s)");
  expect(await rowsOf(db, 'SELECT initcap(s) FROM t')).toEqual([['İzmir ẞe'], ['École Ⱥⱥ 3rd']]);
});
