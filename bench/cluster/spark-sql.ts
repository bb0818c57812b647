import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { quoteText } from '../../frontend/sql/syntax/spelling.ts';
import type { SparkOptions } from '../../runtime/index.ts';
import type { ParquetSuite } from './parquet-suite.ts';

/** Gives `use` a way to have Spark SQL count the rows of a query, which it collects. */
export async function withSparkSql<T>(
  { master, conf }: SparkOptions,
  { tables }: ParquetSuite,
  scratch: string,
  use: (run: (sql: string) => Promise<number>) => Promise<T>,
): Promise<T> {
  const path = join(scratch, 'socket');
  const server = createServer().listen(path);
  const settings = Object.entries({ ...conf, 'spark.sql.warehouse.dir': scratch }).flatMap((pair) => [
    '--conf',
    pair.join('='),
  ]);
  const submit = process.env.SPARK_HOME ? join(process.env.SPARK_HOME, 'bin/spark-submit') : 'spark-submit';
  const child = spawn(submit, ['--master', master, ...settings, 'bench/cluster/spark-sql.py', path], {
    stdio: 'ignore',
  });
  const ended = once(child, 'close');
  const failed = () => Promise.reject(new Error('Spark SQL has ended'));
  const [socket]: Socket[] = await Promise.race([once(server, 'connection'), ended.then(failed)]).finally(() =>
    server.close(),
  );
  const replies = createInterface(socket)[Symbol.asyncIterator]();
  async function run(sql: string): Promise<number> {
    socket.write(`${JSON.stringify(sql)}\n`);
    const { rows, error } = JSON.parse((await replies.next()).value ?? (await failed()));
    return error ? Promise.reject(new Error(`Spark SQL: ${error}`)) : rows;
  }
  try {
    for (const [name, file] of Object.entries(tables))
      await run(`CREATE TEMPORARY VIEW ${name} USING parquet OPTIONS (path ${quoteText(file)})`);
    return await use(run);
  } finally {
    socket.end();
    await ended;
  }
}
