import type { SparkOptions } from '../../runtime/index.ts';
import { type Answer, answerOf, findDifference } from '../../ssb/answer.ts';
import { DuckDb } from '../duckdb.ts';
import { MACHINE, printTable, type TableRow } from '../report.ts';
import { builtLibrary } from './library.ts';
import type { ParquetSuite } from './parquet-suite.ts';
import { cpuSeconds, descendants } from './processes.ts';
import { withSparkSql } from './spark-sql.ts';

/** The wall and CPU seconds of each query's first run, once another has started the executors. */
async function timed({ queries }: ParquetSuite, engine: string, run: (sql: string, name: string) => Promise<unknown>) {
  await run('SELECT count(*), sum(l_tax) FROM lineitem GROUP BY l_linenumber', '');
  const times: [wall: number, cpu: number][] = [];
  for (const [name, sql] of queries) {
    const [cpu, start] = [cpuSeconds(), performance.now()];
    await run(sql, name);
    times.push([(performance.now() - start) / 1000, cpuSeconds() - cpu]);
    console.error(
      `${engine}, ${name}: ${times[times.length - 1].map((each) => `${each.toFixed(1)} s`).join(', CPU ')}`,
    );
  }
  return times;
}

/** Times TPC-H in Sinter and then in Spark SQL, each in an application of its own on the same cluster. Prints Markdown. */
export async function compareWithSparkSql(
  suite: ParquetSuite,
  spark: SparkOptions,
  scratch: string,
  isAlone: boolean,
): Promise<void> {
  const { Database } = await builtLibrary();
  const db = await Database.open(undefined, { spark, warmUp: false });
  const answers = new Map<string, Answer>();
  await db.exec(suite.views);
  let peaks: number[] = [];
  const ours = await timed(suite, 'Sinter', async (sql, name) => {
    answers.set(name, answerOf(await db.query(sql, [], { exact: true })));
  }).finally(() => {
    peaks = descendants().flatMap(({ command, peakResidentBytes }) =>
      command.includes('spark-executor') ? peakResidentBytes : [],
    );
    return db.close();
  });
  const theirs = isAlone
    ? undefined
    : await withSparkSql(spark, suite, scratch, (run) =>
        timed(suite, 'Spark SQL', async (sql, name) => {
          if ((await run(sql)) !== answers.get(name)?.length)
            throw new Error(`${name}: Spark SQL gives another number of rows`);
        }),
      );

  const sum = (times: readonly number[][]) => [0, 1].map((at) => times.reduce((total, each) => total + each[at], 0));
  const rowOf = (name: string, own: number[], other?: number[]): TableRow => [
    name,
    ...own,
    other?.[0],
    other?.[1],
    other && other[0] / own[0],
  ];
  console.log(
    `${MACHINE}; ${spark.master}. CPU seconds are those of all processes on this machine that the run started.\n`,
  );
  printTable(
    ['Query', 'Sinter, s', 'Sinter, CPU s', 'Spark SQL, s', 'Spark SQL, CPU s', 'Speed-up'],
    [
      ...suite.queries.map(([name], at) => rowOf(name, ours[at], theirs?.[at])),
      rowOf('All', sum(ours), theirs && sum(theirs)),
    ],
  );
  console.log(
    `Peak resident memory of the executors' Sinter processes: ${peaks.map((each) => `${Math.round(each / 1e6)} MB`).join(', ')}`,
  );

  const duckdb = await DuckDb.open();
  await duckdb.exec(suite.views);
  for (const [name, sql] of suite.queries) {
    const fault = findDifference(answers.get(name) ?? [], await duckdb.answer(sql), true);
    if (fault) throw new Error(`${name}: ${fault}`);
  }
  await duckdb.close();
  console.log("Each of Sinter's answers equals DuckDB's.");
}
