import assert from 'node:assert/strict';
import { Database, SinterError } from 'sinterdb';
import { QUERY, SETUP } from './workload.js';

const db = await Database.open(undefined, { mode: 'compiled', threads: 3 });
await db.exec(SETUP);
for (let run = 0; run < Number(process.argv[2]); run++) {
  const result = await db.query(QUERY);
  assert.equal(result.stats.mode, 'compiled');
  for (const row of result.objects()) console.log(JSON.stringify(row));
}
assert.ok((await db.query(QUERY)).toArrow().length > 0);
await db.defineFunction('twice', { args: ['INTEGER'], returns: 'DOUBLE' }, (x) => x * 2);
assert.deepEqual((await db.query('SELECT twice(21)')).rows(), [[42]]);
await assert.rejects(db.query('SELECT nothing'), SinterError);
await db.close();
