import { expect, test } from 'vitest';
import { withComparison } from '../../support/oracle.ts';

/** `name` and `note` have too many values for a dictionary. `code` is unique but for its NULLs. */
const TABLES = `
  CREATE TABLE people AS SELECT i AS id, nullif(i, 7) AS code, i % 9 AS team, md5(i::text) AS name,
    CASE WHEN i % 3 > 0 THEN md5((i / 2)::int::text || 'x') END AS note FROM generate_series(1, 20000) g(i);
  CREATE TABLE visits AS SELECT i AS n, i * 7 % 20011 AS person, i * 31 % 997 AS spent FROM generate_series(1, 60000) g(i);
`;

const JOINED = 'FROM visits JOIN people ON person = id';

const FETCHED_LATE = [
  `SELECT id, name, note, sum(spent) AS total ${JOINED} GROUP BY id, name, note ORDER BY total DESC, id LIMIT 10`,
  `SELECT name, count(*) ${JOINED} GROUP BY id, name ORDER BY sum(spent), id LIMIT 5 OFFSET 20`,
  `SELECT name, note ${JOINED} GROUP BY id, name, note ORDER BY note NULLS FIRST, id LIMIT 30`,
  `SELECT n, name, note ${JOINED} ORDER BY spent DESC, n LIMIT 50`,
  `SELECT n, p.name, q.note FROM visits JOIN people p ON person = p.id JOIN people q ON q.id = n % 20000
   ORDER BY spent, n LIMIT 9`,
];

const CARRIED = [
  `SELECT id, name, sum(spent) ${JOINED} GROUP BY id, name ORDER BY name LIMIT 10`,
  `SELECT name, sum(spent) AS total ${JOINED} GROUP BY name ORDER BY total, min(id) LIMIT 10`,
  `SELECT name, sum(spent) AS total ${JOINED} GROUP BY code, name ORDER BY total, code LIMIT 10`,
  `SELECT name, min(name) ${JOINED} GROUP BY id, name ORDER BY sum(spent), id LIMIT 10`,
  'SELECT n, name FROM visits LEFT JOIN people ON person = id ORDER BY person DESC, n LIMIT 50',
  `SELECT n, name ${JOINED} ORDER BY n LIMIT 5000`,
];

test('text that only rides along is fetched after the limit, and the rows stay the same', () =>
  withComparison('duckdb', async (comparison) => {
    await comparison.exec(TABLES);
    for (const sql of [...FETCHED_LATE, ...CARRIED]) {
      const plan = String(await comparison.db.explain(sql, { format: 'plan' }));
      expect(/scan people.*limit/s.test(plan), `${sql}\n${plan}`).toBe(FETCHED_LATE.includes(sql));
      await comparison.expectSame(sql);
    }
    await comparison.exec("DELETE FROM people WHERE id % 5 = 0; UPDATE people SET name = 'changed' WHERE id % 4 = 0");
    for (const sql of FETCHED_LATE) await comparison.expectSame(sql);
    await comparison.exec("INSERT INTO people SELECT id, code, 9, 'twin', note FROM people WHERE team = 1");
    await comparison.expectSame(`SELECT n, name ${JOINED} ORDER BY n, team LIMIT 100`);
  }));
