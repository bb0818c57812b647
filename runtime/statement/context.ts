import { expected } from '../../ir/errors.ts';
import type { Program } from '../../ir/pipelines/program.ts';
import type { Query } from '../../ir/plans/plan.ts';
import type { Pause } from '../../ir/resumable.ts';
import type { Rows } from '../../storage/vectors/vector.ts';
import { type Outcome, Result, type Stats } from '../api/results/result.ts';
import { throwIfCancelled } from '../concurrency/cancellation.ts';
import type { Attempt } from '../concurrency/memory-contention.ts';
import { startCompiled, startInterpreted } from '../execution/adaptive/start.ts';
import type { CompiledEngine } from '../execution/compiled/engine.ts';
import type { Wave } from '../execution/compiled/waves.ts';
import { interpret } from '../execution/interpreter/interpret.ts';
import type { QuerySummary, RunningQuery } from '../execution/running.ts';
import type { OptionLimits, SpillHost } from '../execution/spill/evaluation.ts';
import { batchesOrSpill, rowsOrSpill } from '../execution/spill/fallback.ts';
import { FileAccess } from '../external/access.ts';
import { ScheduledLoadThreads } from '../external/load-threads.ts';
import type { QueryOptions } from '../options.ts';
import type { Instance } from '../session/instance.ts';
import type { Session } from '../session/session.ts';
import { type SettingValues, techniquesOf } from '../session/settings.ts';
import { driveQuery } from './query-driver.ts';

const UNRESTRAINED: OptionLimits = { threads: Infinity, morselRows: Infinity };

/** One execution of one statement: it takes the statement's query through the stages, and keeps the stats. */
export class StatementContext {
  readonly instance: Instance;
  readonly signal: AbortSignal | undefined;
  readonly files: FileAccess;
  /** What the profile of the latest query found, if one was asked for. */
  profile: QuerySummary['profile'];
  /** How the user's functions in the statement run, for EXPLAIN. */
  notes: ReadonlySet<string> = new Set();
  readonly #settings: SettingValues;
  readonly #exact: boolean;
  readonly #stats: { -readonly [Figure in keyof Stats]: Stats[Figure] };

  /** Takes the session's settings as they are now. It throws if the statement is cancelled already. */
  constructor({ instance, settings: { values }, listeners }: Session, options: QueryOptions, parseMs: number) {
    const { mode = values.mode, exact = false, signal } = options;
    const { onNotice = listeners.onNotice, onProgress = listeners.onProgress } = options;
    throwIfCancelled(signal);
    this.instance = instance;
    this.signal = signal;
    this.files = new FileAccess(
      instance.fileAccess ? instance.platform : undefined,
      { onNotice, onProgress },
      () => throwIfCancelled(signal),
      new ScheduledLoadThreads(instance, values.threads, this.pause),
      instance.memory.limit,
    );
    this.#settings = { ...values, mode };
    this.#exact = exact;
    this.#stats = { mode: 'interpreted', planMs: parseMs, compileMs: 0, executeMs: 0, peakBytes: 0, spilledBytes: 0 };
  }

  get stats(): Stats {
    return { ...this.#stats };
  }

  readonly pause: Pause = () => this.instance.pacer.yieldIfDue(this.signal);

  /** An outcome as the caller gets it, with the stats and notices so far. */
  resultOf(outcome: Outcome): Result {
    const { stats, files, instance } = this;
    return new Result(outcome, { stats, notices: [...files.notices], exact: this.#exact, platform: instance.platform });
  }

  /** Does some work, and counts its time as planning. */
  planning<T>(work: () => T): T {
    const start = performance.now();
    const outcome = work();
    this.#count('planMs', performance.now() - start);
    return outcome;
  }

  /** Does some work, and counts its time as execution. */
  async executing<T>(work: () => T | Promise<T>): Promise<T> {
    const start = performance.now();
    const outcome = await work();
    this.#count('executeMs', performance.now() - start);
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

  async lower(query: Query): Promise<Program> {
    return this.lowerOptimised(await this.optimise(query));
  }

  /** A query's rows, each batch found only when it is asked for. There is at least one, and any may be empty. */
  async *batchesOf(query: Query): AsyncIterable<Rows> {
    const optimised = await this.optimise(query);
    yield* this.instance.contention.batchesOf((attempt) => {
      const host = this.#spillHost(attempt);
      const inMemory = () => this.#stream(attempt, optimised, UNRESTRAINED);
      return host ? batchesOrSpill(host, optimised, inMemory) : inMemory();
    }, this.signal);
  }

  async rowsOf(query: Query): Promise<Rows> {
    const optimised = await this.optimise(query);
    return this.#whole((attempt) => {
      const host = this.#spillHost(attempt);
      const inMemory = async () =>
        lastOf(this.#execute(attempt, this.lowerOptimised(optimised), { profile: false, stream: false }));
      return host ? rowsOrSpill(host, optimised, inMemory) : inMemory();
    });
  }

  /** Whether the settings allow an encoding sink. Without codes, or where spilling is forced, rows are written decoded. */
  get mayEncode(): boolean {
    const { codes, intermediates } = techniquesOf(this.#settings);
    return codes && intermediates !== 'plain' && this.#settings.spill !== 'always';
  }

  /** Compiles a query that ends in an encoding sink, unless it is to be interpreted. */
  async encode(query: Query): Promise<{ program: Program; waves: AsyncIterable<Wave> } | undefined> {
    const { mode, threads, morsel_rows: morselRows } = this.#settings;
    const { policy, contention } = this.instance;
    if (mode === 'interpreted' || (mode === 'auto' && !policy.encodes(query))) return undefined;
    const program = this.lowerOptimised(query);
    if (mode === 'auto' && !policy.isOrdinary(program)) return undefined;
    const [compiler, options] = [await this.compiler(), { profile: false, stream: true, threads, morselRows }];
    await this.pause();
    const code = compiler.tryCompile(program, options, false);
    if (!code) return undefined;
    // The driver takes the time of compiling off that of executing.
    this.#count('executeMs', code.compileMs);
    const run = (attempt: Attempt) => this.#drive(attempt, 'compiled', compiler.runEncoding(program, code, options));
    return { program, waves: contention.batchesOf(run, this.signal) };
  }

  /** Runs a program in memory, and keeps its profile. */
  profiled(program: Program): Promise<Rows> {
    return this.#whole((attempt) => lastOf(this.#execute(attempt, program, { profile: true, stream: false })));
  }

  #whole(find: (attempt: Attempt) => Promise<Rows>): Promise<Rows> {
    async function* asOneBatch(attempt: Attempt): AsyncIterable<Rows> {
      yield await find(attempt);
    }
    return lastOf(this.instance.contention.batchesOf(asOneBatch, this.signal));
  }

  lowerOptimised(query: Query): Program {
    return this.planning(() => this.instance.plans.lowered(query, techniquesOf(this.#settings)));
  }

  #stream(attempt: Attempt, optimised: Query, restraints: OptionLimits): AsyncIterable<Rows> {
    return this.#execute(attempt, this.lowerOptimised(optimised), { profile: false, stream: true }, restraints);
  }

  #spillHost(attempt: Attempt): SpillHost | undefined {
    const { spill } = this.#settings;
    const { memory, platform, fileAccess, spillLock, contention } = this.instance;
    const openFile = platform.openTemporaryFile;
    if (!openFile || !fileAccess || spill === 'never') return undefined;
    return {
      memory,
      isForced: spill === 'always',
      openFile,
      inTurn: (work) => spillLock.run(work, this.signal),
      isCrowded: () => contention.isCrowded(attempt),
      batchesOf: (query, restraints) => this.#stream(attempt, query, restraints),
      wrote: (bytes) => this.#count('spilledBytes', bytes),
      pace: async (work) => {
        await this.pause();
        return this.executing(work);
      },
    };
  }

  async *#execute(
    attempt: Attempt,
    program: Program,
    wishes: { profile: boolean; stream: boolean },
    restraints = UNRESTRAINED,
  ): AsyncIterable<Rows> {
    const { instance } = this;
    const { mode, threads, morsel_rows: morselRows } = this.#settings;
    const options = {
      ...wishes,
      threads: Math.min(threads, restraints.threads),
      morselRows: Math.min(morselRows, restraints.morselRows),
    };
    if (mode === 'interpreted')
      yield* this.#drive(attempt, 'interpreted', interpret(program, instance.memory, options));
    else if (mode === 'compiled')
      yield* this.#drive(attempt, 'compiled', (await this.compiler()).start(program, options));
    else {
      const onCompiled = () => {
        this.#stats.mode = 'compiled';
      };
      const running = instance.policy.compilesAtOnce(program)
        ? startCompiled(instance, await this.compiler(), program, options, onCompiled)
        : startInterpreted(instance, program, options, onCompiled);
      yield* this.#drive(attempt, 'interpreted', running);
    }
  }

  async *#drive<Batch extends object>(
    attempt: Attempt,
    mode: Stats['mode'],
    running: RunningQuery<Batch>,
  ): AsyncIterable<Batch> {
    this.#stats.mode = mode;
    const took = (milliseconds: number) => this.#count('executeMs', milliseconds);
    const summary = yield* driveQuery(running, { pacer: this.instance.pacer, attempt, signal: this.signal, took });
    this.#count('compileMs', summary.compileMs);
    this.#count('executeMs', -summary.compileMs);
    this.#stats.peakBytes = Math.max(this.#stats.peakBytes, summary.peakBytes);
    this.profile = summary.profile;
  }

  #count(figure: Exclude<keyof Stats, 'mode' | 'peakBytes'>, amount: number): void {
    this.#stats[figure] += amount;
  }
}

async function lastOf(batches: AsyncIterable<Rows>): Promise<Rows> {
  let last: Rows | undefined;
  for await (const rows of batches) last = rows;
  return expected(last, 'rows of a query');
}
