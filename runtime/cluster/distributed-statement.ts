import { deserialize, serialize } from 'node:v8';
import { expected } from '../../ir/errors.ts';
import { TRUE } from '../../ir/expressions/build.ts';
import { Misjudgement } from '../../ir/sources/misjudgement.ts';
import { printStages } from '../../ir/stages/print.ts';
import type { Stage } from '../../ir/stages/stage.ts';
import { queryOf, type Statement } from '../../ir/statement.ts';
import { pickedColumns } from '../../storage/internal/writes/share.ts';
import type { Stats } from '../api/results/result.ts';
import type { StatementContext } from '../statement/context.ts';
import type { Cluster, ClusterJob } from './cluster.ts';
import { type Drafts, publishDrafts } from './drafts.ts';
import type { JobDescription } from './job.ts';
import { JobRun, type JobStages } from './job-run.ts';
import type { SparkOptions } from './options.ts';
import type { Inbox } from './parcels.ts';
import { openInbox } from './run-stage.ts';

export interface PlannedJob extends JobStages {
  readonly description: JobDescription;
}

const totalMs = ({ planMs, compileMs, executeMs }: Stats): number => planMs + compileMs + executeMs;

/** A statement whose query has been cut into stages. */
export class DistributedStatement {
  #inbox: Inbox | undefined;
  #run: JobRun | undefined;

  constructor(
    private readonly job: PlannedJob,
    private readonly cluster: Cluster,
    private readonly context: StatementContext,
    private readonly onStage: SparkOptions['onStage'],
  ) {}

  /** The stages, and what those that have run have sent. */
  explain(): string {
    return printStages(this.job.stages, ({ number }) => {
      const { tasks, bytes } = this.#run?.tallies.get(number) ?? {};
      return tasks === undefined ? undefined : `${tasks} ${tasks === 1 ? 'task' : 'tasks'}, ${bytes} bytes sent`;
    });
  }

  /**
   * Runs all stages but the last. Gives the statement with that as its query, which lasts until `release`; or else, if the
   * executors have written the rows out, their number.
   */
  async run(statement: Statement): Promise<Statement | number> {
    const { context } = this;
    const { description, stages } = this.job;
    const last = stages[stages.length - 1];
    this.#inbox = await openInbox(context);
    const run = new JobRun(this.job, this.#inbox, context, this.onStage);
    this.#run = run;
    const withJob = async <T>(finish: (job: ClusterJob) => T | Promise<T>): Promise<T> => {
      const job = await this.cluster.startJob(serialize(description), context.signal, run.onTally);
      try {
        await run.exchange(job);
        return await finish(job);
      } finally {
        job.end();
      }
    };
    const draft = async (job: ClusterJob) => {
      const drafts: Drafts[] = [];
      for await (const { bytes } of job.collect(run.tasksOf(last, job))) drafts.push(deserialize(bytes));
      return drafts;
    };
    const [start, counted] = [performance.now(), context.stats];
    try {
      return await (statement.kind === 'copyTo' && last.site === 'executors'
        ? publishDrafts(statement, description.id, () => withJob(draft), context)
        : withJob(() => this.#ending(statement, last, run)));
    } catch (error) {
      // Only a scan in this process teaches it which statistics to distrust.
      if (!(error instanceof Misjudgement) || error === run.ownFailure) throw error;
      context.files.notify(`the statement runs on the driver alone, because of ${error.message}`);
      return statement;
    } finally {
      // The driver's own stages have counted their times already.
      context.count('executeMs', performance.now() - start - totalMs(context.stats) + totalMs(counted));
    }
  }

  release(): void {
    this.#inbox?.close().catch(() => {});
    this.#inbox = undefined;
  }

  #ending(statement: Statement, last: Stage, run: JobRun): Statement {
    const whole = { ...run.relationOf(last), names: expected(queryOf(statement), 'query of a job').names };
    // A new table would take over the segments of a bare scan, and these lie in a temporary file.
    const plan = pickedColumns(whole) ? ({ kind: 'filter', input: whole.plan, condition: TRUE } as const) : whole.plan;
    const query = this.context.instance.plans.adopt({ ...whole, plan });
    return 'query' in statement ? { ...statement, query } : ({ ...statement, rows: query } as Statement);
  }
}
