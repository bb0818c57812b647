import type { Environment } from '../../frontend/sql/index.ts';
import { expected } from '../../ir/errors.ts';
import type { FileReference } from '../../ir/files.ts';
import type { Scan } from '../../ir/plans/plan.ts';
import type { TableSource } from '../../ir/sources/table-source.ts';
import { scansOf } from '../../ir/stages/stage.ts';
import { queryOf, type Statement } from '../../ir/statement.ts';
import { entriesOf } from '../api/typescript/functions.ts';
import type { OpenOptions } from '../options.ts';
import type { Platform } from '../platform/platform.ts';
import type { StatementCall } from '../statement/binding/call-binding.ts';
import type { StatementContext } from '../statement/context.ts';
import type { Cluster } from './cluster.ts';
import { type ClusterSettings, settingsOf } from './conf.ts';
import { DistributedStatement, type PlannedJob } from './distributed-statement.ts';
import { FileSplits, isSplittable } from './file-shares.ts';
import { IN_PROCESS, InProcessCluster } from './in-process.ts';
import { planJob, type Surroundings } from './job.ts';
import type { SparkOptions } from './options.ts';
import { SparkCluster } from './spark/spark-cluster.ts';
import { Transcript } from './transcript.ts';
import { forDriver, portableFunction, portableSource } from './user-code.ts';

/** A statement that has been bound, and all that it was bound from. */
export interface BoundCall {
  readonly statement: Statement;
  readonly parsed: StatementCall['parsed'];
  readonly parameters: readonly unknown[];
  readonly environment: Environment;
  /** What each table that stands for files was opened from. */
  readonly references: ReadonlyMap<TableSource, FileReference>;
  readonly notes: ReadonlySet<string>;
}

/** The others find rows of a stored table by their ids. */
const DISTRIBUTED: readonly Statement['kind'][] = ['query', 'explain', 'copyTo', 'createTable', 'insert'];

/** A database's way to its cluster, which is started by the first job and serves all. */
export class Driver {
  readonly #settings: ClusterSettings;
  readonly #cluster: Cluster;

  constructor(
    host: Platform,
    private readonly spark: SparkOptions,
    options: OpenOptions,
  ) {
    this.#settings = settingsOf(spark, options);
    this.#cluster =
      spark.master === IN_PROCESS
        ? new InProcessCluster(host, this.#settings)
        : new SparkCluster(spark, this.#settings);
  }

  /** Plans a statement for the cluster, unless it has no work for the executors. */
  async distribute(call: BoundCall, context: StatementContext): Promise<DistributedStatement | undefined> {
    const { statement, parsed, parameters, references, notes } = call;
    const { registeredFiles, functions: userFunctions } = context.instance;
    const referenceOf = (table: TableSource) => references.get(table.base ?? table);
    const splits = (table: TableSource): boolean => {
      const reference = referenceOf(table);
      return reference !== undefined && isSplittable(table, reference, registeredFiles);
    };
    const query = DISTRIBUTED.includes(statement.kind) ? queryOf(statement) : undefined;
    if (!query || !scansOf(query).some(({ table }) => splits(table))) return undefined;

    const { functions: _, answers, ...environment } = call.environment;
    const surroundings: Surroundings = {
      // An executor has its own syntax tree, so it cannot look its nodes up in a map.
      environment: {
        ...environment,
        answers: answers && { get: (node) => answers.get(node), has: (node) => answers.has(node) },
      },
      isSplittable: splits,
    };
    // A source of the elements of a file's lists could not be split.
    const isHidden = (object: object, member: string) =>
      member === ('lists' satisfies keyof TableSource) && splits(object as TableSource);
    const transcript = new Transcript(new Map(), surroundings, isHidden);
    const used = userFunctions.notedIn(notes);
    const functions = entriesOf(await Promise.all(used.map(forDriver)), new Set());
    const { sizes } = this.#settings;
    const { stages, outline } = await planJob(
      { parsed, parameters, functions, sizes, surroundings: transcript.root },
      context,
    );
    transcript.complete();
    if (stages.every(({ site }) => site === 'driver')) return undefined;

    const tableOf = ({ table }: Scan) => transcript.originalOf(table);
    const job: PlannedJob = {
      stages,
      sizes,
      tableOf,
      splitsOf: (stage, scan) =>
        new FileSplits(stage, scan, tableOf(scan), expected(referenceOf(tableOf(scan)), 'files')),
      description: {
        id: crypto.randomUUID(),
        source: portableSource(parsed),
        parameters,
        functions: used.map(portableFunction),
        settings: context.settings,
        sizes,
        directory: process.cwd(),
        answers: transcript.answers,
        outline,
      },
    };
    return new DistributedStatement(job, this.#cluster, context, this.spark.onStage);
  }

  close(): Promise<void> {
    return this.#cluster.close();
  }
}
