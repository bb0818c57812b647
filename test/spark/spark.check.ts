import { existsSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { builtLibrary } from '../../bench/cluster/library.ts';
import { LOCAL_CLUSTER, LOOPBACK } from '../../bench/cluster/local-cluster.ts';
import { descendants } from '../../bench/cluster/processes.ts';
import { clusterSuite } from '../support/cluster-suite.ts';

const { Database } = await builtLibrary();
const pair = clusterSuite(Database.open, { master: LOCAL_CLUSTER, conf: LOOPBACK });

const running = (pattern: RegExp): number[] =>
  descendants().flatMap(({ pid, command }) => (pattern.test(command) ? pid : []));

const [SINTER, EXECUTOR] = [/spark-executor\.cjs/, /CoarseGrainedExecutorBackend/];

test('each executor keeps one Sinter process', async () => {
  const before = running(SINTER);
  await pair.expectSame('SELECT shop, sum(price) FROM sales GROUP BY shop ORDER BY shop');
  expect(before).toHaveLength(2);
  expect(running(SINTER)).toEqual(before);
});

/** Its second stage takes seconds, and reads a shuffle. */
const SLOW = `SELECT shop, n, sum((i + n) % 7) AS total
  FROM (SELECT shop, count(*) AS n FROM sales GROUP BY shop), generate_series(n, 300000) AS s(i) GROUP BY ALL`;

test.for([
  { victim: 'a Sinter process', pattern: SINTER },
  { victim: 'an executor', pattern: EXECUTOR },
])('killing $victim in mid-query loses no row, and doubles none', async ({ victim, pattern }) => {
  const path = `${pair.folder}/${victim}`;
  let hasEnded = false;
  const killed = new Promise<void>((resolve) => {
    pair.onStage = ({ stage }) => stage === 2 && resolve();
  }).then(async () => {
    await setTimeout(200);
    process.kill(running(pattern)[0], 'SIGKILL');
    return !hasEnded;
  });
  const { affectedRows } = await pair.db.query(`COPY (${SLOW}) TO '${path}' (FORMAT parquet, PER_THREAD_OUTPUT)`);
  hasEnded = true;
  expect([await killed, affectedRows]).toEqual([true, 700]);
  expect(pair.filesIn(victim)).toEqual(['data_0.parquet', 'data_1.parquet']);
  const [written, right] = [`FROM '${path}'`, SLOW].map((sql) => pair.alone.query(`${sql} ORDER BY shop`));
  expect((await written).rows()).toEqual((await right).rows());
});

test('a missing Node is named', async () => {
  const conf = { ...LOOPBACK, 'spark.sinter.node': '/nowhere/node' };
  await using db = await Database.open(undefined, { spark: { master: 'local[1]', conf } });
  await expect(db.query(`SELECT sum(price) FROM '${pair.folder}/sales'`)).rejects.toThrow('Node is missing');
});

test('closing the database ends every process', async () => {
  const all = descendants().map(({ pid }) => pid);
  await pair.db.close();
  const isAlive = (pid: number) => existsSync(`/proc/${pid}/fd/1`);
  await expect.poll(() => all.filter(isAlive), { timeout: 20_000 }).toEqual([]);
});
