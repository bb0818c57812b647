// .ci/installs checks the types of this file and runs it, as an ES module and as CommonJS.
import assert from 'node:assert/strict';
import { integer, pgTable } from 'drizzle-orm/pg-core';
import { Kysely } from 'kysely';
import { Database } from 'sinterdb';
import { drizzle } from 'sinterdb/drizzle';
import { SinterDialect } from 'sinterdb/kysely';
import { sinterConnector } from 'sinterdb/mosaic';

async function main(): Promise<void> {
  const database = await Database.open();
  const kysely = new Kysely<{ t: { k: number } }>({ dialect: new SinterDialect({ database }) });
  await kysely.schema.createTable('t').addColumn('k', 'integer').execute();
  await drizzle(database).transaction((tx) => tx.insert(pgTable('t', { k: integer() })).values({ k: 7 }));
  const rows: { k: number }[] = await kysely.selectFrom('t').selectAll().execute();
  assert.deepEqual(rows, (await database.query<{ k: number }>('SELECT 7 AS k')).objects());
  // Mosaic comes only as ES modules.
  const [{ tableFromIPC }, { count, Query }] = [await import('@uwdata/flechette'), await import('@uwdata/mosaic-sql')];
  const sql = `${Query.from('t').select({ n: count() })}`;
  assert.equal(tableFromIPC(await sinterConnector(database).query({ type: 'arrow', sql })).at(0)?.n, 1);
  await database.close();
}

void main();
