import { serialize } from 'node:v8';
import type { Relation, Scan } from '../../ir/plans/plan.ts';
import type { TableSource } from '../../ir/sources/table-source.ts';
import type { StageSizes } from '../../ir/stages/sizes.ts';
import { inputStages, type Stage, StageOutput, scansOf } from '../../ir/stages/stage.ts';
import type { StatementContext } from '../statement/context.ts';
import type { ClusterJob, Parcel, Tally, TaskSet } from './cluster.ts';
import type { TaskDescription } from './executor.ts';
import type { FileSplits } from './file-shares.ts';
import type { SparkOptions } from './options.ts';
import type { Inbox } from './parcels.ts';
import { parcelsOf, withInputs } from './run-stage.ts';

/** Every task writes to every partition, so with more the parcels would be mostly description. */
const MAX_PARTITIONS = 1024;

/** What is collected passes through the heaps of the cluster's own processes: a task's output whole, and a round of those. */
const COLLECTED_BYTES = { task: 2 ** 26, round: 2 ** 27 };

/** A job's stages, and the driver's own sources for their scans. */
export interface JobStages {
  readonly stages: readonly Stage[];
  readonly sizes: StageSizes;
  tableOf(scan: Scan): TableSource;
  splitsOf(stage: Stage, scan: Scan): FileSplits;
}

/** Takes a job through its stages, one after another: it runs those of the driver, and hands the others to the cluster. */
export class JobRun {
  /** For each stage, its tasks that have ended and their bytes. */
  readonly tallies = new Map<number, Tally>();
  /** What has stopped a stage on the driver. */
  ownFailure: unknown;
  readonly #taskCounts = new Map<number, number>();

  constructor(
    private readonly plan: JobStages,
    private readonly inbox: Inbox,
    private readonly context: StatementContext,
    private readonly onStage: SparkOptions['onStage'],
  ) {}

  readonly onTally = (tally: Tally): void => {
    const { stage } = tally;
    const tasks = this.#taskCounts.get(stage) ?? 0;
    this.tallies.set(stage, tally);
    // A task that has run twice is counted twice.
    this.onStage?.({ stage, stages: this.plan.stages.length, tasks, tasksDone: Math.min(tally.tasks, tasks) });
  };

  /** Runs every stage that ends in an exchange. */
  async exchange(job: ClusterJob): Promise<void> {
    const partitions = this.#partitions(job);
    for (const stage of this.plan.stages.filter(({ exchange }) => exchange)) {
      const isHashed = stage.exchange?.kind === 'hash';
      if (isHashed && stage.site === 'executors') {
        await job.shuffle(this.tasksOf(stage, job), partitions);
        continue;
      }
      const readers = this.plan.stages.filter((reader) => inputStages(reader).includes(stage)).map(({ site }) => site);
      const sent: Parcel[] = [];
      const parcels =
        stage.site === 'driver' ? this.#runHere(stage, partitions) : job.collect(this.tasksOf(stage, job));
      for await (const parcel of parcels) {
        if (readers.includes('driver')) this.inbox.add(parcel.bytes);
        if (readers.includes('executors')) sent.push(parcel);
      }
      if (readers.includes('executors')) await job.send(stage.number, sent, isHashed ? partitions : undefined);
    }
  }

  /** A stage on the driver, once its inputs are there. */
  relationOf(stage: Stage): Relation {
    return withInputs(stage, this.inbox, (scan) => this.plan.tableOf(scan));
  }

  tasksOf(stage: Stage, job: ClusterJob): TaskSet {
    const partitions = this.#partitions(job);
    const inputs = inputStages(stage);
    const splits = scansOf(stage).flatMap((scan) =>
      scan.table instanceof StageOutput ? [] : this.plan.splitsOf(stage, scan),
    );
    const rows = splits.reduce((sum, each) => sum + each.rows, 0);
    const most = Math.max(1, ...splits.map(({ count }) => count));
    const collected = stage.exchange && stage.exchange.kind !== 'hash' ? stage.bytes : 0;
    const count = inputs.some(({ exchange }) => exchange?.kind === 'hash')
      ? partitions
      : Math.min(most, inRounds(Math.max(rows / this.plan.sizes.taskRows, collected / COLLECTED_BYTES.task), job));
    const shares = splits.map((each) => each.shares(count));
    const taskAt = (task: number): TaskDescription => ({
      stage: stage.number,
      task,
      partitions,
      shares: shares.map((each) => each[task]),
    });
    this.#taskCounts.set(stage.number, count);
    const tasks = Array.from({ length: count }, (_, task) => serialize(taskAt(task)));
    const heldTasks = Math.ceil(count / Math.max(1, collected / COLLECTED_BYTES.round));
    return { stage: stage.number, tasks, inputs: inputs.map(({ number }) => number), heldTasks };
  }

  /** All exchanges have the same number, so that any two can be joined partition by partition. */
  #partitions(job: ClusterJob): number {
    const bytes = this.plan.stages.map(({ exchange, bytes }) => (exchange?.kind === 'hash' ? bytes : 0));
    return Math.min(MAX_PARTITIONS, inRounds(Math.max(...bytes) / this.plan.sizes.partitionBytes, job));
  }

  async *#runHere(stage: Stage, partitions: number): AsyncIterable<Parcel> {
    let bytes = 0;
    try {
      for await (const parcel of parcelsOf(stage, this.relationOf(stage), { task: 0, partitions }, this.context)) {
        bytes += parcel.bytes.length;
        yield parcel;
      }
    } catch (error) {
      this.ownFailure = error;
      throw error;
    }
    this.tallies.set(stage.number, { stage: stage.number, tasks: 1, bytes });
  }
}

/** At least so many tasks, and as many more as leave no slot idle in the last round. */
const inRounds = (tasks: number, { slots }: ClusterJob): number => Math.max(1, Math.ceil(tasks / slots)) * slots;
