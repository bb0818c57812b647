import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { expected, internalError } from '../../ir/errors.ts';
import type { Scan } from '../../ir/plans/plan.ts';
import type { TableSource } from '../../ir/sources/table-source.ts';
import { StageOutput, scansOf } from '../../ir/stages/stage.ts';
import { Storage } from '../../storage/internal/storage.ts';
import { entriesOf } from '../api/typescript/functions.ts';
import type { OpenOptions } from '../options.ts';
import type { Platform } from '../platform/platform.ts';
import { RecentlyUsed } from '../recently-used.ts';
import { Instance } from '../session/instance.ts';
import { Session } from '../session/session.ts';
import { StatementContext } from '../statement/context.ts';
import type { Parcel } from './cluster.ts';
import { writeDrafts } from './drafts.ts';
import { type FileShare, openShare } from './file-shares.ts';
import { type JobDescription, type JobPlan, planJob, type Surroundings } from './job.ts';
import { openInbox, parcelsOf, withInputs } from './run-stage.ts';
import { Transcript } from './transcript.ts';
import { forExecutor, parsedSource } from './user-code.ts';

export type ExecutorOptions = Pick<OpenOptions, 'memoryLimit' | 'threads' | 'networkAccess' | 's3' | 'checked'>;

/** One run of a stage. All that it reads is named here or sent along, and it changes nothing, so it may be repeated. */
export interface TaskDescription {
  readonly stage: number;
  readonly task: number;
  readonly partitions: number;
  /** One for each of the stage's scans of files. */
  readonly shares: readonly FileShare[];
}

const KEPT_PLANS = 8;

/** Runs tasks, in a database that has no tables. Its memory, threads and compiled code serve them all. */
export class Executor {
  readonly #session: Session;
  readonly #plans = new RecentlyUsed<Promise<JobPlan>>(KEPT_PLANS);

  constructor(
    host: Platform,
    private readonly options: ExecutorOptions,
  ) {
    this.#session = new Session(new Instance(host, new Storage(options), options), options);
  }

  async *run(
    jobBytes: Uint8Array,
    taskBytes: Uint8Array,
    inputs: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
    signal: AbortSignal | undefined,
  ): AsyncIterable<Parcel> {
    const job: JobDescription = deserialize(jobBytes);
    const task: TaskDescription = deserialize(taskBytes);
    enter(job.directory);
    this.#session.settings.values = {
      ...job.settings,
      threads: this.options.threads ?? this.#session.instance.platform.threads.cores,
    };
    const [context, planning] = [{ signal }, {}].map((options) => new StatementContext(this.#session, options, 0));
    const inbox = await openInbox(context);
    try {
      for await (const parcel of inputs) inbox.add(parcel);
      const { statement, stages } = await (this.#plans.get(job.id) ?? this.#plans.set(job.id, plan(job, planning)));
      const stage = stages[task.stage - 1];
      const sources = new Map<Scan, TableSource>();
      for (const scan of scansOf(stage).filter(({ table }) => !(table instanceof StageOutput)))
        sources.set(scan, await openShare(task.shares[sources.size], context));
      const relation = withInputs(stage, inbox, (scan) => expected(sources.get(scan), 'share of a scan'));
      if (stage.exchange) yield* parcelsOf(stage, relation, task, context);
      else if (statement.kind === 'copyTo')
        yield { partition: 0, bytes: serialize(await writeDrafts(statement, relation, job.id, task.task, context)) };
    } finally {
      await inbox.close();
    }
  }

  close(): Promise<void> {
    return this.#session.close();
  }
}

/** Where the driver's directory is missing, a relative path finds no file, and is reported then. */
function enter(directory: string): void {
  try {
    if (process.cwd() !== directory) process.chdir(directory);
  } catch {}
}

async function plan(job: JobDescription, context: StatementContext): Promise<JobPlan> {
  let folder: string | undefined;
  const folderOfModules = () => {
    folder ??= mkdtempSync(join(tmpdir(), 'sinter-functions-'));
    return folder;
  };
  try {
    const defined = await Promise.all(job.functions.map((each) => forExecutor(each, folderOfModules)));
    const parsed = await parsedSource(job.source, context.instance.parser);
    const surroundings = new Transcript<Surroundings>(job.answers).root;
    const planned = await planJob({ ...job, parsed, functions: entriesOf(defined, new Set()), surroundings }, context);
    if (planned.outline === job.outline) return planned;
    throw internalError('an executor has planned the statement in another way than the driver');
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}
