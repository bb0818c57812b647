import { Coordinator, clauseInterval, makeClient, queryFieldInfo, Selection } from '@uwdata/mosaic-core';
import * as m from '@uwdata/mosaic-sql';
import { describe, expect, test, vi } from 'vitest';
import type { Database } from '../../runtime/index.ts';
import { sinterConnector } from '../../runtime/tools/mosaic.ts';
import { answerOf, findDifference } from '../../ssb/answer.ts';
import { MODES, rowsOf, testInBothModes } from '../support/modes.ts';
import { withComparison } from '../support/oracle.ts';

const TABLE = `
  CREATE TABLE t AS SELECT i::INT AS i, (i * 37 % 101)::INT AS n, (i * 7919 % 10007)::DOUBLE * 0.1 AS x,
    ('g' || i % 3)::VARCHAR(9) AS g, TIMESTAMP '2020-01-01' + i * INTERVAL '97 minutes' AS at
  FROM range(3000) r(i)`;

const SPAN: [Date, Date] = [new Date('2020-01-01'), new Date('2020-08-01')];

const counts = (bin: m.ExprNode) => m.Query.from('t').select({ bin, count: m.count() }).groupby('bin');

const pixel = m.bin1d(m.epoch_ms('at'), +SPAN[0], +SPAN[1], 50);

const CHARTS = [
  counts(m.binHistogram('x', [0, 1000], { steps: 25 })),
  counts(m.binHistogram('n', [0, 100], { step: 7, offset: 1 })),
  counts(m.binDate('at', SPAN)),
  ...(['year', 'month', 'day', 'hour'] as const).map((interval) =>
    counts(m.binDate('at', SPAN, { interval, step: 3, offset: 1 })),
  ),
  counts(m.dateMonth('at')),
  m.m4(m.Query.from('t').select('at', 'x'), pixel, 'at', 'x'),
  m.m4(m.Query.from('t').select('at', 'x', 'g'), pixel, 'at', 'x', [m.column('g')]),
  m.Query.from('t')
    .select('g', { share: m.div(m.sum('n'), m.count()) })
    .groupby('g'),
];

const coordinatorOf = (db: Database) => new Coordinator(sinterConnector(db), { logger: null });

describe('histograms, date bins and line charts are those of DuckDB', () => {
  test.for(MODES)('%s', (mode) =>
    withComparison('duckdb', async (comparison) => {
      const { db, oracle } = comparison;
      await comparison.exec(TABLE);
      await oracle.exec('SET integer_division = false');
      const coordinator = coordinatorOf(db);
      await coordinator.exec(`SET mode = ${mode}`);
      for (const chart of CHARTS) {
        await db.insert('chart', await coordinator.query(chart));
        const ours = answerOf(await db.query('FROM chart', [], { exact: true }));
        expect(findDifference(ours, await oracle.answer(`${chart}`), false), `${chart}`).toBeFalsy();
        await db.exec('DROP TABLE chart');
      }
      await oracle.exec('SET integer_division = true');
    }),
  );
});

testInBothModes('a brush filters a chart through the tables that Mosaic aggregates beforehand', async (db) => {
  await db.exec(TABLE);
  const coordinator = coordinatorOf(db);
  const fields = await queryFieldInfo(coordinator, [{ table: 't', column: '*' }]);
  expect(fields.map(({ type }) => type)).toEqual(['number', 'number', 'number', 'string', 'date']);
  expect(await queryFieldInfo(coordinator, [{ table: 't', column: 'at', stats: ['min', 'count'] }])).toMatchObject([
    { type: 'date', min: SPAN[0], count: 3000 },
  ]);

  const selection = Selection.crossfilter();
  let shown: unknown;
  const client = makeClient({
    coordinator,
    selection,
    query: (filter) =>
      m.Query.from('t')
        .select('g', { mean: m.avg('i') })
        .where(filter ?? [])
        .groupby('g')
        .orderby('g'),
    queryResult(data) {
      shown = Array.from(data as Iterable<{ g: string; mean: number }>, ({ g, mean }) => [g, mean]);
    },
  });
  await client.pending;
  const scale = { type: 'linear', domain: [0, 100], range: [0, 100] } as const;
  selection.update(clauseInterval('n', [20, 60], { source: {}, scale, pixelSize: 1 }));
  const means = await rowsOf(db, 'SELECT g, avg(i)::DOUBLE FROM t WHERE n BETWEEN 20 AND 60 GROUP BY g ORDER BY g');
  await vi.waitFor(() => expect(shown).toEqual(means.map(([g, mean]) => [g, expect.closeTo(Number(mean), 6)])), 30_000);
  expect(await rowsOf(db, "SELECT count(*) FROM information_schema.tables WHERE table_schema = 'mosaic'")).toEqual([
    [1],
  ]);
  await coordinator.preaggregator.dropSchema();
});

testInBothModes("integer_division changes only a connection's own queries", async (db) => {
  await db.exec(
    'SET integer_division = off; CREATE VIEW v AS SELECT 7 / 2 AS half; CREATE TABLE t (k INT DEFAULT 7 / 2, j INT)',
  );
  await db.exec('INSERT INTO t (j) VALUES (0)');
  expect(await rowsOf(db, "SELECT 7 / 2, 7 // 2, k / j, half, k, INTERVAL '1 hour' / 2 FROM v, t")).toEqual([
    [3.5, 3, null, 3, 3, '00:30:00'],
  ]);
});

testInBothModes('Mosaic knows what an enum and a time hold', async (db) => {
  await db.exec("CREATE TYPE dates AS ENUM ('a'); CREATE TABLE t (e dates, l dates[], at TIME(3), d DECIMAL(4,1))");
  const fields = await queryFieldInfo(coordinatorOf(db), [{ table: 't', column: '*' }]);
  expect(fields.map(({ type }) => type)).toEqual(['string', 'array', 'date', 'number']);
});
