import { describe, expect, test } from 'vitest';
import { type Answer, answerOf, findDifference } from '../../ssb/answer.ts';
import { handingOver } from '../support/handover.ts';
import { type Comparison, isOrdered, withComparison } from '../support/oracle.ts';
import { expectAgreement } from './agreement.ts';
import { Choices } from './choices.ts';
import { randomQuery } from './grammar/queries.ts';
import { RELATIONS, randomSetup } from './grammar/schema.ts';
import { seeds } from './settings.ts';
import { loadScenario } from './tables/scenario.ts';

/** A comparison that moves each query to compiled code at a random point in each of so many parts of its run. */
function moving({ db, oracle }: Comparison, seed: number, parts: number) {
  const comparison = {
    oracle,
    moves: 0,
    async expectSame(sql: string, expected?: Answer): Promise<void> {
      const answer = expected ?? (await oracle.answer(sql));
      const query = () => db.query(sql, [], { mode: 'auto', exact: true });
      const [, chances] = await handingOver(Infinity, query);
      const choices = Choices.seeded(seed + sql.length);
      for (let part = 0; part < parts; part++) {
        const point = Math.floor((part * chances + choices.below(chances || 1)) / parts);
        const [result] = await handingOver(point, query);
        expect(findDifference(answerOf(result), answer, isOrdered(sql)), `${sql} at ${point}`).toBeUndefined();
        if (result.stats.mode === 'compiled') comparison.moves++;
      }
    },
  };
  return comparison;
}

const TABLES = `
  CREATE TABLE t AS SELECT i::INT AS i, (i - i % 7)::INT AS run, nullif(i::INT % 11, 3) AS few,
    i::INT * 37 % 101 * 50 AS gaps, (i * 13 % 61)::BIGINT * 1000000000000000 AS far,
    CASE WHEN i % 9 > 0 THEN 'é' || (i * 7 % 53) END AS word, 'row ' || i AS name,
    (i % 17 - 8.25)::DECIMAL(30, 2) * 1000000000000000000 AS wide, nullif(i % 13, 0)::FLOAT8 / 4 AS x
  FROM generate_series(1, 240) AS s(i);
  DELETE FROM t WHERE i % 10 = 4;
  CREATE TABLE d AS SELECT i::INT AS k, i::INT * 9000 AS spread, (i % 40)::BIGINT * 1000000000000000 AS far,
    CASE WHEN i % 4 > 0 THEN 'é' || i END AS word FROM generate_series(5, 90) AS s(i)`;

const AGGREGATES = `count(*), count(x), sum(wide), sum(x), sum(far), min(word || name), max(wide), min(i),
  arg_min(name, i), arg_max(upper(name), name), var_pop(x), covar_pop(x, i), kurtosis_pop(x - 2)`;

/** Between them they have every layout that a small store can have, every accumulator and every kind of step. */
const QUERIES = [
  ...['few', 'run * 100000', 'far, word', 'lower(name || few)'].map(
    (keys) => `SELECT ${AGGREGATES} FROM t GROUP BY ${keys}`,
  ),
  `SELECT ${AGGREGATES} FROM t WHERE i > 100`,
  'SELECT far, count(*), max(name) FROM (SELECT * FROM t ORDER BY far LIMIT 200) AS s GROUP BY far HAVING count(*) > 9 OR far < 1e16',
  'SELECT DISTINCT gaps FROM t',
  'SELECT few, run, count(x), var_pop(x) FROM t GROUP BY ROLLUP (few, run)',
  "SELECT few, string_agg(word, ', ' ORDER BY i), count(DISTINCT far), median(x) FROM t GROUP BY few",
  'SELECT i FROM t WHERE i IN (SELECT k FROM d WHERE k % 3 = 0) OR gaps NOT IN (SELECT spread FROM d)',
  'SELECT i, d.word, upper(d.word || name) FROM t JOIN d ON i = k ORDER BY d.word, i',
  'SELECT a.name, b.name FROM t AS a JOIN t AS b ON a.few = b.few AND a.i < b.i - 200',
  'SELECT name, k FROM t LEFT JOIN d ON i * 9000 = spread',
  'SELECT name, d.word FROM t FULL JOIN d ON t.far = d.far AND i > 3 * k',
  'SELECT k, count(i), min(d.word || k) FROM d LEFT JOIN t ON t.word || few = d.word || 1 GROUP BY k',
  'SELECT k FROM d WHERE NOT EXISTS (SELECT 1 FROM t WHERE t.i = d.k AND t.x > 1)',
  'SELECT e.w, count(*) FROM t JOIN (SELECT k, word || spread AS w FROM d) AS e ON i % 50 = k GROUP BY e.w',
  'SELECT i, rank() OVER w, sum(wide) OVER (w ROWS 3 PRECEDING), lag(name) OVER w FROM t WINDOW w AS (PARTITION BY few ORDER BY i)',
  'SELECT name, wide FROM t ORDER BY word DESC NULLS LAST, x NULLS FIRST, i LIMIT 30 OFFSET 9',
  'SELECT word FROM t UNION SELECT word FROM d EXCEPT SELECT name FROM t',
  'WITH c AS MATERIALIZED (SELECT few, sum(x) AS s FROM t GROUP BY few) SELECT * FROM c, c AS e WHERE c.s < e.s',
  ...['UNION', 'UNION ALL'].map(
    (union) => `WITH RECURSIVE r(n, w) AS (SELECT k, word FROM d WHERE k < 8 ${union}
      SELECT n + 1, d.word FROM r JOIN d ON n = k) SELECT * FROM r`,
  ),
];

describe.for([
  'SET threads = 1; SET morsel_rows = 1; SET intermediates = bits',
  'SET threads = 3; SET morsel_rows = 7',
])('queries that move to compiled code after %s', (settings) => {
  test.for(seeds(1))("carry every kind of store, and give DuckDB's rows, seed %i", (seed) =>
    withComparison('duckdb', async (comparison) => {
      await comparison.exec(TABLES);
      await comparison.db.exec(settings);
      for (const sql of QUERIES) {
        const moved = moving(comparison, seed, 4);
        await moved.expectSame(sql);
        expect(moved.moves, sql).toBeGreaterThan(1);
      }
    }),
  );

  test.for(seeds(1))("give PostgreSQL's rows for the whole grammar, seed %i", (seed) =>
    withComparison('postgres', async (comparison) => {
      await comparison.exec(randomSetup(Choices.seeded(seed)));
      await comparison.db.exec(settings);
      const write = (choices: Choices) => randomQuery(choices, RELATIONS);
      await expectAgreement(moving(comparison, seed, 4), write, { seed, queries: 6 });
    }),
  );

  test.for(seeds(1))("give DuckDB's rows on random tables, seed %i", (seed) =>
    withComparison('duckdb', async (comparison) => {
      const write = await loadScenario(comparison, seed, 300);
      await comparison.db.exec(settings);
      await expectAgreement(moving(comparison, seed, 3), write, { seed, queries: 6 });
    }),
  );
});
