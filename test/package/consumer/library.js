// A user's program. It is run as it is, through tsx and in bundles, some of which are CommonJS.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { Database, SinterError } from 'sinterdb';
import { QUERY, RUNS, SETUP } from './workload.js';

/** @param {Database} db */
async function checkFiles(db) {
  const arrow = (await db.query('SELECT 7 AS a')).toArrow();
  await db.insert('sevens', arrow);
  await db.exec("COPY sevens TO 'seven-1.arrow'; COPY sevens TO 'seven-2.arrow'");
  assert.deepEqual((await db.query("SELECT sum(a) FROM 'seven-*.arrow'")).rows(), [[14]]);
  const members = ['a\n1\n2\n', '3\n', '4\n'].map((text) => gzipSync(text));
  writeFileSync('members.csv.gz', Buffer.concat(members));
  assert.deepEqual((await db.query("SELECT sum(a) FROM 'members.csv.gz'")).rows(), [[10]]);
}

/** @param {Database} db */
async function checkFunctions(db) {
  await db.defineFunction('twice', { args: ['INTEGER'], returns: 'DOUBLE', inline: 'require' }, (x) => {
    const sum = (a = 0, b = 0) => a + b;
    return sum(x, x);
  });
  writeFileSync('functions.ts', 'export const root = (x: number) => Math.sqrt(x);');
  await db.loadFunctions('functions.ts', { inline: 'require' });
  assert.deepEqual((await db.query('SELECT twice(21), root(81)')).rows(), [[42, 9]]);
}

async function main() {
  const db = await Database.open(undefined, { mode: 'compiled', threads: 3 });
  await db.exec(SETUP);
  for (let run = 0; run < RUNS; run++) {
    const result = await db.query(QUERY);
    assert.equal(result.stats.mode, 'compiled');
    for (const row of result.objects()) console.log(JSON.stringify(row));
  }
  await checkFiles(db);
  await checkFunctions(db);
  await assert.rejects(db.query('SELECT nothing'), SinterError);
  // However the package is reached, there is one copy of it.
  assert.equal((await import('sinterdb')).Database, Database);
  await db.close();
}

main();
