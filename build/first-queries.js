// Runs what a new process mostly runs first, in the build that lies in the given folder, and stores its bytecode there.
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const { recordBytecode, requireChunk } = createRequire(import.meta.url)(join(process.argv[2], 'code-cache.cjs'));

const TABLE = `CREATE TABLE t AS SELECT i AS id, 'name ' || i % 7 AS name, i / 4.0 AS price, DATE '2024-01-01' + i AS day
  FROM generate_series(1, 100) s(i)`;

const queriesOn = (table) => [
  `SELECT * FROM ${table} LIMIT 3`,
  `SELECT name, count(*), sum(id), avg(price), max(day) FROM ${table} WHERE id > 5 AND name <> 'x' GROUP BY 1 ORDER BY 2 DESC, 1`,
];

const JOIN = `SELECT a.name, sum(a.price * b.id) FROM t a JOIN t b ON a.id = b.id
  WHERE b.day BETWEEN '2024-01-05' AND '2024-03-01' AND a.name IN ('name 1', 'name 2') GROUP BY 1 ORDER BY 2 LIMIT 5`;

const FILES = ["'t.csv'", "'t.json'", "'t.parquet'"];

const home = process.cwd();
const scratch = mkdtempSync(join(tmpdir(), 'sinter-build-'));
process.chdir(scratch);
try {
  await recordBytecode(async () => {
    const { Database } = requireChunk('./index.cjs');
    const db = await Database.open('t.sinter');
    await db.exec([TABLE, ...FILES.map((file) => `COPY t TO ${file}`)].join(';'));
    for (const mode of ['interpreted', 'compiled'])
      for (const query of [...queriesOn('t'), JOIN]) (await db.query(query, [], { mode })).rows();
    await db.close();

    const script = [...['t', ...FILES].flatMap(queriesOn), "SELECT '€'"].join(';');
    process.argv.splice(2, Infinity, 'query', '--db', 't.sinter', script);
    await requireChunk('./cli.cjs').finished;
  });
} finally {
  process.chdir(home);
  rmSync(scratch, { recursive: true });
}
