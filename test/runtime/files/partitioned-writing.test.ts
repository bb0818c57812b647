import { readdirSync, readFileSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DuckDb } from '../../../bench/duckdb.ts';
import { Database } from '../../../runtime/index.ts';
import { groupsOfFiles } from '../../../storage/external/writing/file-groups.ts';
import { doubleColumn } from '../../../storage/external/writing/from-vectors.ts';
import { FileServer } from '../../support/file-server.ts';
import { MODES } from '../../support/modes.ts';
import { withFiles } from './reading.ts';

const entriesIn = (folder: string) => readdirSync(folder, { recursive: true }).map(String).sort();

const contentsOf = (folder: string) =>
  Object.fromEntries(
    entriesIn(folder)
      .filter((name) => statSync(`${folder}/${name}`).isFile())
      .map((name) => [name, readFileSync(`${folder}/${name}`, 'utf8')]),
  );

test.for(MODES)('folders are named as DuckDB names them, and it reads them: %s', (mode) =>
  withFiles(
    {},
    async ({ query, folder }) => {
      const table = `CREATE TABLE t AS SELECT i, CASE WHEN i > 999 THEN DATE '2020-01-31' END AS day, i / 500 AS run,
        CASE i % 4 WHEN 0 THEN '' WHEN 1 THEN '../a b=%é!~' WHEN 2 THEN 'x' END AS "k/ey" FROM generate_series(1, 3000) g(i)`;
      const duckdb = await DuckDb.open();
      await Promise.all([query(table), duckdb.exec(table)]);
      for (const [at, format] of ['parquet', 'csv, COMPRESSION gzip'].entries()) {
        const copy = (to: string) =>
          `COPY (SELECT * FROM t WHERE i % 10 > 0) TO '${folder}/${to}${at}' (FORMAT ${format}, PARTITION_BY ("k/ey", day))`;
        expect((await query(copy('own'))).affectedRows).toBe(2700);
        await duckdb.exec(copy('other'));
        expect(entriesIn(`${folder}/own${at}`)).toEqual(entriesIn(`${folder}/other${at}`));
        const read = (from: string) => duckdb.answer(`FROM '${folder}/${from}${at}/*/*/*.${at ? 'csv.gz' : format}'`);
        expect(await read('own')).toEqual(await read('other'));
      }
      await query(`COPY (SELECT 1 AS n, k FROM (VALUES (NULL), ('NULL'), ('__HIVE_DEFAULT_PARTITION__')) v(k))
        TO '~/nulls' (PARTITION_BY k)`);
      const keys = await duckdb.answer(`SELECT k FROM '${folder}/nulls/*/*.csv' ORDER BY k`);
      expect(keys.flat()).toEqual(['NULL', '__HIVE_DEFAULT_PARTITION__', null]);
      await duckdb.close();
    },
    { mode },
  ),
);

const OLD = { 'k=1/data_0.csv': 'old', 'k=9/data_0.csv': 'stale', 'notes.txt': 'mine' };
const NEW = { 'k=1/data_0.csv': 'n\n1\n', 'k=2/data_0.csv': 'n\n2\n' };
const copyTo = (path: string, options: string, n = 'i') =>
  `COPY (SELECT i AS k, ${n} AS n FROM generate_series(1, 2) g(i)) TO '${path}' (PARTITION_BY k${options})`;

const FATES = [
  ['', 'i', 'not empty', OLD],
  [', OVERWRITE', 'i', undefined, { ...NEW, 'notes.txt': 'mine' }],
  [', OVERWRITE_OR_IGNORE', 'i', undefined, { ...OLD, ...NEW }],
  [', APPEND', 'i', undefined, { ...OLD, 'k=1/UUID.csv': 'n\n1\n', 'k=2/UUID.csv': 'n\n2\n' }],
  [', OVERWRITE', '1 / (i - 2)', 'division by zero', OLD],
] as const;

const withoutUuids = (files: object) => JSON.parse(JSON.stringify(files).replace(/[\da-f-]{36}/g, 'UUID'));

test.for(FATES)('old files, with PARTITION_BY%s and %s', async ([options, n, failure, files]) => {
  const settle = (copy: Promise<unknown>) => (failure ? expect(copy).rejects.toThrow(failure) : copy);
  await withFiles(OLD, async ({ query, folder }) => {
    await settle(query(copyTo('~/', options, n)));
    expect(withoutUuids(contentsOf(folder))).toEqual(files);
    expect(readdirSync(folder).sort()).toEqual(
      [...new Set(Object.keys(files).map((name) => name.split('/')[0]))].sort(),
    );
  });
  const server = await FileServer.start(
    Object.fromEntries(Object.entries(OLD).map(([key, text]) => [`b/t/${key}`, text])),
  );
  const db = await Database.open(undefined, { networkAccess: true, s3: { endpoint: server.url } });
  await settle(db.exec(copyTo('s3://b/t', options, n)).finally(() => db.close()));
  const objects = [...server.files].map(([key, bytes]) => [key.slice('b/t/'.length), String(bytes)]);
  expect(withoutUuids(Object.fromEntries(objects))).toEqual(files);
});

test('a write whose files cannot all take their places puts the old ones back', () =>
  withFiles({ ...OLD, 'k=2': 'in the way' }, async ({ query, folder }) => {
    await expect(query(copyTo('~/', ', OVERWRITE'))).rejects.toMatchObject({ code: 'IO_ERROR' });
    expect(contentsOf(folder)).toEqual({ ...OLD, 'k=2': 'in the way' });
  }));

test('OVERWRITE removes no database', () =>
  withFiles(OLD, async ({ query, folder }) => {
    const other = await Database.open(`${folder}/k=9/kept.db`);
    await other.exec('CREATE TABLE t (n INTEGER)').finally(() => other.close());
    await expect(query(copyTo('~/', ', OVERWRITE'))).rejects.toThrow('is a Sinter database');
    expect(contentsOf(folder)).toMatchObject(OLD);
  }));

test('a cancelled write leaves the old files', () =>
  withFiles(OLD, async ({ db, folder }) => {
    const endless = 'COPY (SELECT i % 2 AS k, i FROM generate_series(1, 1000000000) g(i))';
    for (const to of [`'${folder}' (PARTITION_BY k, OVERWRITE)`, `'${folder}/notes.txt' (FORMAT parquet)`]) {
      const copy = db.query(`${endless} TO ${to}`, [], { signal: AbortSignal.timeout(50), mode: 'interpreted' });
      await expect(copy).rejects.toMatchObject({ code: 'CANCELLED' });
      expect(contentsOf(folder)).toEqual(OLD);
    }
  }));

test('rows that wait for their groups leave once they exceed the budget', async () => {
  async function* slices() {
    for (let i = 0; i < 5; i++)
      yield { columns: [doubleColumn(new Float64Array(1000), undefined)], codings: [undefined], start: 0, end: 1000 };
  }
  const limits = { rows: 1e6, bytes: 1e9, rowBytes: 0, spellsCodes: false };
  const groups = [];
  for await (const group of groupsOfFiles(slices(), (slice) => [['f', slice]], limits, 16_000))
    groups.push(`${group.slices.length} ${group.isLast}`);
  expect(groups).toEqual(['2 false', '2 false', '1 true']);
});
