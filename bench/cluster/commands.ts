import { Argument, type Command } from 'commander';
import { parseSetting } from '../../cli/arguments.ts';
import type { SparkOptions } from '../../runtime/index.ts';
import { withScratch } from '../scratch.ts';
import { checkAnswers, reportExchanges } from './answers.ts';
import { LOCAL_CLUSTER, LOOPBACK } from './local-cluster.ts';
import { parquetSuite } from './parquet-suite.ts';
import { compareWithSparkSql } from './versus.ts';

const TPCH_FOLDER = 'a folder with a Parquet file, or a .tbl or .tbl.gz file, for each table';

/** 512 MB. */
const EXECUTOR_LIMIT = { 'spark.sinter.memoryLimit': '512000000' };

function sparkOf({ master, conf }: SparkOptions): SparkOptions {
  const isLocal = master.startsWith('local');
  if (isLocal) process.env.SPARK_LOCAL_IP ??= '127.0.0.1';
  return { master, conf: { ...EXECUTOR_LIMIT, ...(isLocal && LOOPBACK), ...conf } };
}

/** Declares the commands that run the built package on a cluster. */
export function addClusterCommands(program: Command): void {
  const cluster = program.command('cluster').description('run the built package on a Spark cluster');
  const command = (name: string) =>
    cluster
      .command(name)
      .option('--master <master>', "Spark's master, or in-process", LOCAL_CLUSTER)
      .option('--conf <key=value>', "one of Spark's settings; may be repeated", parseSetting)
      .option('--only <pattern>', 'only the queries whose names match', (pattern) => new RegExp(pattern));
  command('check')
    .description("check that the cluster gives the single machine's answers")
    .addArgument(new Argument('<workload>').choices(['tpch', 'tpcds']))
    .argument('<dir>', 'the folder of its tables')
    .action((workload, folder, options) =>
      withScratch(async (scratch) =>
        checkAnswers(await parquetSuite(workload, folder, scratch, options.only), sparkOf(options)),
      ),
    );
  command('exchanges')
    .description('show the bytes that the stages of each TPC-H query send')
    .argument('<dir>', TPCH_FOLDER)
    .action((folder, options) =>
      withScratch(async (scratch) =>
        reportExchanges(await parquetSuite('tpch', folder, scratch, options.only), sparkOf(options)),
      ),
    );
  command('versus')
    .description('time TPC-H beside Spark SQL on the same cluster and files, checking every answer')
    .argument('<dir>', TPCH_FOLDER)
    .option('--alone', 'leave Spark SQL out')
    .action((folder, options) =>
      withScratch(async (scratch) =>
        compareWithSparkSql(
          await parquetSuite('tpch', folder, scratch, options.only),
          sparkOf(options),
          scratch,
          options.alone,
        ),
      ),
    );
}
