import type { Environment } from '../../frontend/sql/index.ts';
import type { ForeignKey } from '../../ir/constraints.ts';
import { sessionZoneNamed } from '../../ir/functions/times/session-zones.ts';
import { inSessionZone } from '../../ir/functions/typing/session-zone.ts';
import type { Program } from '../../ir/pipelines/program.ts';
import type { Techniques } from '../../ir/pipelines/techniques.ts';
import type { Query } from '../../ir/plans/plan.ts';
import type { Pause } from '../../ir/resumable.ts';
import type { SequenceUse } from '../../ir/sequences.ts';
import type { TableSource } from '../../ir/sources/table-source.ts';
import { queryOf, type Statement } from '../../ir/statement.ts';
import type { Catalog } from '../../storage/internal/catalog.ts';
import type { Rows } from '../../storage/vectors/vector.ts';
import { type Outcome, Result, type Stats } from '../api/results/result.ts';
import type { DistributedStatement } from '../cluster/distributed-statement.ts';
import { throwIfCancelled } from '../concurrency/cancellation.ts';
import type { CompiledEngine } from '../execution/compiled/engine.ts';
import { ProgressMeter } from '../execution/progress.ts';
import type { QuerySummary } from '../execution/running.ts';
import { FileAccess } from '../external/access.ts';
import { ScheduledThreads } from '../external/scheduled-threads.ts';
import type { QueryOptions } from '../options.ts';
import type { Instance } from '../session/instance.ts';
import type { Session } from '../session/session.ts';
import { type SettingValues, techniquesOf } from '../session/settings.ts';
import { Materialisation } from './queries/materialisation.ts';
import { QueryRunner } from './queries/query-runner.ts';

export type RunningStats = { -readonly [Figure in keyof Stats]: Stats[Figure] };

/** One execution of one statement: it takes the statement's query through the stages, and keeps the stats. */
export class StatementContext {
  readonly instance: Instance;
  readonly signal: AbortSignal | undefined;
  readonly files: FileAccess;
  readonly progress: ProgressMeter | undefined;
  /** What the profile of the latest query found, if one was asked for. */
  profile: QuerySummary['profile'];
  /** The tables that the statement sees in the catalog, whose segments a write may take over. */
  lenders: readonly TableSource[] = [];
  /** How the user's functions in the statement run, for EXPLAIN. */
  notes: ReadonlySet<string> = new Set();
  /** Present if the statement is to run on a cluster. It must be released when the statement ends. */
  distributed: DistributedStatement | undefined;
  readonly settings: SettingValues;
  readonly runner: QueryRunner;
  /** Its tables must be released when the statement ends. */
  readonly materialisation = new Materialisation(this);
  readonly sequences: SequenceUse;
  /** Present if the statement has several writes: the foreign keys that one has broken, and a later one may yet mend. */
  brokenKeys: Set<ForeignKey> | undefined;
  readonly #session: Session;
  readonly #exact: boolean;
  readonly #stats: RunningStats;

  /** Takes the session's settings as they are now. It throws if the statement is cancelled already. */
  constructor(session: Session, options: QueryOptions, parseMs: number) {
    const { instance, listeners } = session;
    const { values } = session.settings;
    const { mode = values.mode, exact = false, signal } = options;
    const { onNotice = listeners.onNotice, onProgress = listeners.onProgress } = options;
    throwIfCancelled(signal);
    this.instance = instance;
    this.signal = signal;
    const { onQueryProgress = listeners.onQueryProgress } = options;
    this.progress = onQueryProgress && new ProgressMeter(onQueryProgress);
    this.files = new FileAccess(
      instance.hostOfFiles(signal),
      { onNotice, onProgress },
      () => throwIfCancelled(signal),
      new ScheduledThreads('rowGroup', instance, values.threads, this.pause),
      instance.memory.limit,
      instance.parquetCache,
    );
    this.settings = { ...values, mode };
    this.sequences = session.sequences;
    this.#session = session;
    this.#exact = exact;
    this.#stats = { mode: 'interpreted', planMs: parseMs, compileMs: 0, executeMs: 0, peakBytes: 0, spilledBytes: 0 };
    this.runner = new QueryRunner(this, this.#stats);
  }

  get stats(): Stats {
    return { ...this.#stats, peakBytes: this.#stats.peakBytes + this.materialisation.bytes };
  }

  readonly pause: Pause = () => this.instance.pacer.yieldIfDue(this.signal);

  /** What the expressions that the catalog keeps can name, when they are bound while the statement runs. */
  get environment(): Required<Pick<Environment, 'functions' | 'clock' | 'nestedValues' | 'sequences'>> {
    const clock = this.#session.clock();
    return {
      functions: this.instance.functions.entries(new Set()),
      clock: () => clock,
      nestedValues: this.settings.nested_values === 'on',
      sequences: () => this.sequences,
    };
  }

  /** Has a check made just before the open transaction commits. It tells whether there is such a transaction. */
  defer(check: (draft: Catalog, context: StatementContext) => Promise<void>): boolean {
    const session = this.#session;
    if (session.inTransaction) session.beforeCommit = (draft) => check(draft, new StatementContext(session, {}, 0));
    return session.inTransaction;
  }

  /** Binds something in the session's time zone. */
  inZone<T>(bind: () => T): T {
    return inSessionZone(sessionZoneNamed(this.settings.timezone), bind);
  }

  /** An outcome as the caller gets it, with the stats and notices so far. */
  resultOf(outcome: Outcome): Result {
    const { stats, files, instance } = this;
    return new Result(outcome, { stats, notices: [...files.notices], exact: this.#exact, platform: instance.platform });
  }

  /** Does some work, and counts its time as planning. */
  planning<T>(work: () => T): T {
    const start = performance.now();
    const outcome = work();
    this.count('planMs', performance.now() - start);
    return outcome;
  }

  /** Does some work, and counts its time as execution. */
  async executing<T>(work: () => T | Promise<T>): Promise<T> {
    const start = performance.now();
    const outcome = await work();
    this.count('executeMs', performance.now() - start);
    return outcome;
  }

  compiler(): Promise<CompiledEngine> {
    return this.instance.compiler(this.signal);
  }

  /** Optimises a query, and lets the event loop run between the passes. */
  async optimise(query: Query): Promise<Query> {
    const passes = this.instance.plans.optimised(query);
    for (;;) {
      const { done, value } = this.planning(() => passes.next());
      if (done) return value;
      await this.pause();
    }
  }

  /** What is left to do of a statement once its cluster has done its part; if that is nothing, the rows written. */
  async leftAfterCluster(statement: Statement): Promise<Statement | number> {
    return (await this.distributed?.run(statement)) ?? statement;
  }

  /** The same for a statement that only reads. */
  async queryAfterCluster(statement: Statement & { readonly query: Query }): Promise<Query> {
    const left = await this.leftAfterCluster(statement);
    return (typeof left === 'object' && queryOf(left)) || statement.query;
  }

  /** Optimises a query, and fills the tables that stand for its shared relations. */
  async prepare(query: Query): Promise<Query> {
    return this.materialisation.run(await this.optimise(query));
  }

  lowerOptimised(query: Query): Program {
    return this.planning(() => this.instance.plans.lowered(query, this.techniques));
  }

  /** A query's rows, each batch found only when it is asked for. There is at least one, and any may be empty. */
  async *batchesOf(query: Query): AsyncIterable<Rows> {
    yield* this.runner.batchesOf(await this.prepare(query));
  }

  async rowsOf(query: Query): Promise<Rows> {
    return this.runner.rowsOf(await this.prepare(query));
  }

  get techniques(): Techniques {
    return techniquesOf(this.settings);
  }

  /** Whether the settings let rows stay compressed on their way into segments. */
  get mayEncode(): boolean {
    const { codes, intermediates } = this.techniques;
    return codes && intermediates !== 'plain';
  }

  count(figure: Exclude<keyof Stats, 'mode' | 'peakBytes'>, amount: number): void {
    this.#stats[figure] += amount;
  }
}
