import { isDeepStrictEqual } from 'node:util';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Database } from '../../runtime/index.ts';

// Each technique, store format and thread count must give the rows that the interpreter gives.

const SETUP = `
  CREATE TABLE facts AS SELECT
    i AS id, i / 700 AS run, CASE WHEN i / 300 % 5 = 0 THEN NULL ELSE i / 450 END AS gappy, 7 AS fixed,
    'city ' || (i / 9000) AS city, i * 7919 % 1009 AS noise, (i * 7919 % 10007)::bigint * 131 AS sparse,
    CASE WHEN i % 11 = 0 THEN NULL ELSE i * 31 % 97 - 40 END AS signed, (i % 64) / 4.0::double precision AS quarter,
    'note ' || (i * 7919 % 100003) AS note
  FROM generate_series(0, 69999) AS s(i);
  DELETE FROM facts WHERE id % 1000 < 3 OR run = 5;
  CREATE TABLE runs AS SELECT i AS run, i % 7 AS kind, 'name ' || i AS name FROM generate_series(0, 90) AS s(i);
  CREATE TABLE wide AS SELECT (i * 131)::bigint AS sparse, i % 13 AS weight FROM generate_series(0, 20000, 3) AS s(i);
  INSERT INTO wide SELECT sparse, weight + 1 FROM wide WHERE weight = 2;`;

const QUERIES = {
  'counts runs': 'SELECT run, count(*) FROM facts GROUP BY run ORDER BY run',
  'cuts runs at the borders of several columns, and of NULLs':
    'SELECT run, gappy, city, count(*), count(gappy), sum(gappy), sum(fixed * run), min(city) FROM facts GROUP BY 1, 2, 3 ORDER BY 1, 2, 3',
  'adds up varying columns within a run':
    'SELECT city, sum(noise), min(signed), count(signed), sum(quarter), max(note), sum(run * 0.5::double precision) FROM facts WHERE noise > 100 GROUP BY 1 ORDER BY 1',
  'joins once for a run':
    'SELECT kind, count(*), sum(noise + kind), max(name) FROM facts JOIN runs USING (run) WHERE kind <> 3 GROUP BY 1 ORDER BY 1',
  'joins a run with several rows':
    'SELECT a.run, count(*), sum(a.gappy), sum(r.run) FROM facts a JOIN runs r ON r.kind = a.run % 7 GROUP BY 1 ORDER BY 1',
  'groups by keys of which only some have runs':
    'SELECT run % 5, signed, gappy % 3, count(*), sum(noise) FROM facts GROUP BY 1, 2, 3 ORDER BY 1, 2, 3',
  'hashes keys of which only some have runs':
    'SELECT count(*), sum(n * n), max(c) FROM (SELECT run * 1000003::bigint * run, sparse, city || gappy AS c, count(*) AS n FROM facts GROUP BY 1, 2, 3) AS g',
  'hashes the few groups of a run once each':
    'SELECT count(*), sum(n * n), sum(s * k) FROM (SELECT signed % 5 AS k, gappy * 1000003::bigint * run, noise > 500, count(*) AS n, sum(id) AS s FROM facts GROUP BY 1, 2, 3) AS g',
  'makes no group for a run whose rows are all dropped after the scan':
    'SELECT a.run * 1000003::bigint, count(*) FROM facts a JOIN runs r ON r.run = a.noise WHERE a.run + r.kind < 9 GROUP BY 1 ORDER BY 1',
  'adds up rows that lie together':
    'SELECT count(*), sum(noise), min(signed) FROM facts WHERE id BETWEEN 30001 AND 30200',
  'finds the group of a run whose rows are tested one by one':
    "SELECT gappy * 1000003::bigint * run, count(*), max(note) FROM facts WHERE note LIKE '%77%' GROUP BY 1 ORDER BY 1",
  'computes for a run only where a row needs it':
    "SELECT id, CASE WHEN noise > 1 THEN 1000 / (run - 5) END, city || '/' || gappy, coalesce(gappy * run + fixed, noise) FROM facts WHERE noise < 30",
  'probes once for a run of rows that differ':
    'SELECT id, name || kind, weight, run + 1 IN (SELECT run FROM runs WHERE kind = 2) FROM facts LEFT JOIN runs USING (run) LEFT JOIN (SELECT sparse * 1000003 AS k, max(weight) AS weight FROM wide GROUP BY 1) AS w ON k = gappy * 131000393::bigint AND noise > weight WHERE noise < 30 ORDER BY id',
  'aggregates without groups':
    'SELECT count(*), sum(noise * signed), min(signed), max(id) FROM facts WHERE signed < noise',
  'sums offsets from a base': 'SELECT sum(signed), sum(id), count(signed) FROM facts WHERE noise > 9',
  'joins on sparse keys': 'SELECT weight, count(*), sum(id) FROM facts JOIN wide USING (sparse) GROUP BY 1 ORDER BY 1',
  'keeps the rows that find no partner':
    'SELECT count(*), count(weight), count(id), sum(weight) FROM facts FULL JOIN wide ON facts.sparse = wide.sparse AND noise > 500',
  'tests keys that may be NULL or outside the set':
    'SELECT count(*), sum(id) FROM facts WHERE signed IN (SELECT run FROM runs WHERE kind < 5)',
  'hashes many groups':
    'SELECT count(*), sum(n * n), min(note) FROM (SELECT note, signed, count(*) AS n FROM facts GROUP BY 1, 2) AS g',
  'hashes computed keys':
    'SELECT count(*), sum(n * k) FROM (SELECT id * 7919 % 50021 * 1000003::bigint AS k, sum(noise) AS n FROM facts GROUP BY 1) AS g',
  'probes a large store by text that may be NULL':
    "SELECT count(*), count(b.id), sum(a.noise * b.id) FROM facts a LEFT JOIN facts b ON nullif(a.note, 'note 7') || a.signed = b.note || b.signed",
  'probes a large store by scattered numbers, and then groups':
    'SELECT count(*), sum(n * n) FROM (SELECT b.note, sum(a.id) AS n FROM facts a JOIN facts b ON a.id * 7919 % 90001 = b.id + b.run GROUP BY 1) AS g',
  'probes with a Bloom filter that drops rows only now and then':
    'SELECT count(*), sum(a.id) FROM facts a JOIN facts b ON a.note = b.note AND a.noise = b.noise WHERE b.run % 9 > 1',
  'tells distinct keys by a bitmap':
    'SELECT count(*), sum(noise * signed), count(signed) FROM (SELECT DISTINCT noise, signed FROM facts) AS d',
  'borrows text from a join':
    'SELECT b.note, a.id FROM facts a JOIN facts b ON a.noise = b.id ORDER BY a.id DESC, 1 LIMIT 500',
  'sorts doubles of every kind':
    "SELECT id FROM facts ORDER BY CASE id % 7 WHEN 0 THEN 'NaN' WHEN 1 THEN '-0' WHEN 2 THEN 0 WHEN 3 THEN '-Infinity' ELSE signed * quarter END DESC NULLS LAST, gappy NULLS FIRST",
  'sorts by keys of more than one word':
    'SELECT id FROM facts ORDER BY signed * 9000000000000000, sparse * -1000000000 DESC, noise',
  'sorts text in many runs': 'SELECT id FROM facts ORDER BY left(note, 8) DESC',
  'ranks peers':
    'SELECT sum(r * id), sum(d * id) FROM (SELECT id, rank() OVER w AS r, dense_rank() OVER w AS d FROM facts WINDOW w AS (PARTITION BY gappy ORDER BY signed)) AS f',
  'groups sorted input':
    'SELECT sum(n), max(n), count(*) FROM (SELECT id / 3, count(*) AS n FROM facts GROUP BY id) AS g',
  'keeps the order of a scan': 'SELECT id, signed, note FROM facts WHERE noise < 40',
  'sorts stably': 'SELECT signed, id, city FROM facts WHERE noise BETWEEN 5 AND 200 ORDER BY signed DESC, city',
  'finds the top rows': 'SELECT note, id FROM facts ORDER BY signed, note DESC, id LIMIT 300',
  'joins text in order':
    "SELECT kind, md5(string_agg(note, ',' ORDER BY id)) FROM facts JOIN runs USING (run) GROUP BY 1 ORDER BY 1",
  'slides a frame':
    "SELECT sum(s), max(m) FROM (SELECT sum(signed) OVER w AS s, min(note || '!') OVER w AS m FROM facts WINDOW w AS (PARTITION BY run % 3 ORDER BY id ROWS BETWEEN 5 PRECEDING AND 2 FOLLOWING)) AS f",
};

const SETTINGS = [
  'SET threads = 1',
  'SET operate_on_codes = off',
  'SET operate_on_runs = off',
  'SET intermediates = plain',
  'SET intermediates = bits',
  'SET threads = 2; SET morsel_rows = 1000',
  'SET threads = 4; SET morsel_rows = 333; SET intermediates = bits',
];

const JOIN_SETTINGS = ['SET invisible_join = off', 'SET invisible_join = off; SET bloom_filters = off'];

let db: Database;
const expected = new Map();

beforeAll(async () => {
  db = await Database.open(undefined, { mode: 'interpreted' });
  await db.exec(SETUP);
  for (const sql of Object.values(QUERIES)) expected.set(sql, (await db.query(sql)).rows());
});

afterAll(() => db.close());

describe.each([...SETTINGS, ...JOIN_SETTINGS])('%s', (settings) => {
  const isAffected = (sql: string) => !JOIN_SETTINGS.includes(settings) || /JOIN|IN \(SELECT/.test(sql);
  test.each(Object.entries(QUERIES).filter(([, sql]) => isAffected(sql)))('%s', async (_, sql) => {
    await db.exec(`RESET ALL; ${settings}`);
    const rows = (await db.query(sql, [], { mode: 'compiled' })).rows();
    // `toEqual` takes longer than the query, so it is left to show the difference.
    if (!isDeepStrictEqual(rows, expected.get(sql))) expect(rows).toEqual(expected.get(sql));
  });
});

test('the code for runs has a loop over runs, and none over rows', async () => {
  await db.exec('RESET ALL');
  const wat = await db.explain(QUERIES['counts runs'], { format: 'wat' });
  expect(wat).toContain('$each_run');
  expect(wat).not.toContain('$each_survivor');
});

test('settings take away the invisible join, and then its Bloom filter', async () => {
  const explained = async (settings: string) => {
    await db.exec(`RESET ALL; ${settings}`);
    return db.explain('SELECT max(name) FROM facts JOIN runs USING (run) WHERE kind = 3', { format: 'ir' });
  };
  expect(await explained('')).toMatch(/build runs \[array\].*keep run#2 in runs \[bytes\]/s);
  expect(await explained(JOIN_SETTINGS[0])).toMatch(/build runs \[hash\].*keep run#2 in runs \[bloom\]/s);
  expect(await explained(JOIN_SETTINGS[1])).not.toContain(' in runs');
});

test('a filter narrows the fields that are stored', async () => {
  await db.exec('RESET ALL; SET intermediates = bits');
  const ir = await db.explain('SELECT noise, signed FROM facts WHERE noise BETWEEN 8 AND 15 ORDER BY 2', {
    format: 'ir',
  });
  expect(ir).toContain('(packed noise:3 signed:7)');
});
