import { messageOf } from '../../cli/failures.ts';
import type { SparkOptions } from '../../runtime/index.ts';
import { answerOf, findDifference } from '../../ssb/answer.ts';
import { printTable, type TableRow } from '../report.ts';
import { builtLibrary } from './library.ts';
import type { ParquetSuite } from './parquet-suite.ts';

/** Checks that a cluster gives the single machine's answers. */
export async function checkAnswers({ views, queries }: ParquetSuite, spark: SparkOptions): Promise<void> {
  const { Database } = await builtLibrary();
  const both = await Promise.all(
    [{}, { spark }].map((options) => Database.open(undefined, { ...options, warmUp: false })),
  );
  let failed = 0;
  try {
    for (const db of both) await db.exec(views);
    for (const [name, sql] of queries) {
      const [alone, spread] = both.map((db) => db.query(sql, [], { exact: true }).then(answerOf));
      const fault = await Promise.all([spread, alone]).then((answers) => findDifference(...answers, true), messageOf);
      if (fault) console.log(`FAILED ${name}: ${fault}`);
      failed += Number(fault !== undefined);
    }
  } finally {
    await Promise.all(both.map((db) => db.close()));
  }
  console.log(`${spark.master}: ${queries.length - failed} passed, ${failed} failed`);
  if (failed > 0 || queries.length === 0) process.exitCode = 1;
}

/** Prints what each query's stages send, by the kind of their exchange, as EXPLAIN ANALYZE counts it. */
export async function reportExchanges({ views, queries }: ParquetSuite, spark: SparkOptions): Promise<void> {
  const db = await (await builtLibrary()).Database.open(undefined, { spark, warmUp: false });
  const rows: [string, ...number[]][] = [];
  try {
    await db.exec(views);
    for (const [name, sql] of queries) {
      const text = (await db.query(`EXPLAIN ANALYZE ${sql}`)).rows().join('\n');
      const stages = [...text.matchAll(/(\d+) bytes sent\]\n +(\w+)/g)];
      const megabytes = (...kinds: string[]) =>
        stages.reduce((sum, [, bytes, kind]) => sum + (kinds.includes(kind) ? Number(bytes) : 0), 0) / 1e6;
      rows.push([name, megabytes('hash'), megabytes('broadcast', 'gather')]);
    }
  } finally {
    await db.close();
  }
  const total: TableRow = ['All', ...[1, 2].map((at) => rows.reduce((sum, row) => sum + Number(row[at]), 0))];
  printTable(['Query', 'Hashed, MB', 'Through the driver, MB'], [...rows, total]);
}
