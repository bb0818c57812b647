import { expected } from '../../../ir/errors.ts';
import type { Program } from '../../../ir/pipelines/program.ts';
import type { Query } from '../../../ir/plans/plan.ts';
import type { Rows } from '../../../storage/vectors/vector.ts';
import type { Stats } from '../../api/results/result.ts';
import type { Attempt } from '../../concurrency/memory-contention.ts';
import { startCompiled, startInterpreted } from '../../execution/adaptive/start.ts';
import type { Wave } from '../../execution/compiled/jobs/waves.ts';
import { interpret } from '../../execution/interpreter/interpret.ts';
import type { RunningOptions, RunningQuery } from '../../execution/running.ts';
import { encodedBatches } from '../../execution/spill/encoded-batches.ts';
import type { SpillHost } from '../../execution/spill/evaluation.ts';
import { batchesOrSpill, rowsOrSpill } from '../../execution/spill/fallback.ts';
import { type Restraints, UNRESTRAINED } from '../../execution/spill/restraints.ts';
import { ScheduledThreads } from '../../external/scheduled-threads.ts';
import type { Instance } from '../../session/instance.ts';

import type { RunningStats, StatementContext } from '../context.ts';
import { EncodingQuery } from '../writes/encoding-query.ts';
import { driveQuery } from './query-driver.ts';

/** The groups that a query spills shrink with its memory, so a thread that encodes them takes less than one of a load. */
const SPILL_THREAD_BYTES = 2 ** 22;

type Wishes = Pick<RunningOptions, 'profile' | 'stream'>;

/** Runs a statement's optimised queries: in the engine that its mode calls for, in memory or else by spilling. */
export class QueryRunner {
  private readonly instance: Instance;
  private readonly signal: AbortSignal | undefined;

  constructor(
    private readonly context: StatementContext,
    private readonly stats: Pick<RunningStats, 'mode' | 'peakBytes'>,
  ) {
    this.instance = context.instance;
    this.signal = context.signal;
  }

  /** A query's rows, each batch found only when it is asked for. There is at least one, and any may be empty. */
  async *batchesOf(optimised: Query, restraints = UNRESTRAINED): AsyncIterable<Rows> {
    yield* this.instance.contention.batchesOf((attempt) => {
      const host = this.#spillHost(attempt);
      const inMemory = () => this.#stream(attempt, optimised, restraints);
      return host ? batchesOrSpill(host, optimised, inMemory) : inMemory();
    }, this.signal);
  }

  rowsOf(optimised: Query): Promise<Rows> {
    return this.#whole((attempt) => {
      const host = this.#spillHost(attempt);
      const inMemory = async () =>
        lastOf(this.#execute(attempt, this.context.lowerOptimised(optimised), { profile: false, stream: false }));
      return host ? rowsOrSpill(host, optimised, inMemory) : inMemory();
    });
  }

  /** Does work that writes to temporary tables, whatever the setting `spill`. */
  withSpillHost<Batch extends { count: number }>(
    work: (host: SpillHost) => AsyncIterable<Batch>,
  ): AsyncIterable<Batch> {
    const run = (attempt: Attempt) => work(expected(this.#spillHost(attempt, true), 'temporary files'));
    return this.instance.contention.batchesOf(run, this.signal);
  }

  /** Compiles a query that ends in an encoding sink, unless it is to be interpreted. */
  async encode(query: Query): Promise<{ program: Program; waves: AsyncIterable<Wave> } | undefined> {
    const encoding = await this.#compileEncoding(query, UNRESTRAINED);
    return encoding && { ...encoding, waves: this.instance.contention.batchesOf(encoding.run, this.signal) };
  }

  async #compileEncoding(query: Query, restraints: Restraints) {
    const { context } = this;
    const [mode, { policy }] = [this.#modeUnder(restraints), this.instance];
    if (!context.mayEncode || mode === 'interpreted' || (mode === 'auto' && !policy.encodes(query))) return undefined;
    const program = context.lowerOptimised(query);
    if (mode === 'auto' && !policy.isOrdinary(program)) return undefined;
    const [compiler, options] = [
      await context.compiler(),
      this.#optionsFor({ profile: false, stream: true }, restraints),
    ];
    await context.pause();
    const code = compiler.tryCompile(program, options, false);
    if (!code) return undefined;
    // Each run takes the time of compiling off that of executing.
    context.count('executeMs', code.compileMs);
    return {
      program,
      run: (attempt: Attempt) => this.#drive(attempt, 'compiled', compiler.runEncoding(program, code, options)),
    };
  }

  #modeUnder({ interprets }: Restraints) {
    return interprets ? 'interpreted' : this.context.settings.mode;
  }

  #optionsFor(wishes: Wishes, restraints: Restraints): RunningOptions {
    const { threads, morsel_rows: morselRows } = this.context.settings;
    return {
      ...wishes,
      progress: this.context.progress,
      threads: Math.min(threads, restraints.threads),
      morselRows: Math.min(morselRows, restraints.morselRows),
    };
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

  #stream(attempt: Attempt, optimised: Query, restraints: Restraints): AsyncIterable<Rows> {
    return this.#execute(attempt, this.context.lowerOptimised(optimised), { profile: false, stream: true }, restraints);
  }

  #spillHost(attempt: Attempt, isNeeded = false): SpillHost | undefined {
    const { spill, threads } = this.context.settings;
    const { memory, platform, fileAccess, spillLock, contention } = this.instance;
    const openFile = platform.openTemporaryFile;
    if (!openFile || !fileAccess || (spill === 'never' && !isNeeded)) return undefined;
    return {
      memory,
      isForced: spill === 'always',
      openFile,
      inTurn: (work) => spillLock.run(work, this.signal),
      isCrowded: () => contention.isCrowded(attempt),
      wasCompiled: () => this.stats.mode === 'compiled',
      batchesOf: (query, restraints) => this.#stream(attempt, query, restraints),
      encodedBatchesOf: async (query, partitions, restraints) => {
        const encoding = new EncodingQuery(query, { partitions });
        const compiled = await this.#compileEncoding(encoding.query, restraints);
        return compiled && encodedBatches(compiled.run(attempt), encoding.feeds(compiled.program));
      },
      encodingThreads: () =>
        new ScheduledThreads('rowGroup', this.instance, threads, this.context.pause, SPILL_THREAD_BYTES),
      wrote: (bytes) => this.context.count('spilledBytes', bytes),
      pace: async (work) => {
        await this.context.pause();
        return this.context.executing(work);
      },
    };
  }

  async *#execute(attempt: Attempt, program: Program, wishes: Wishes, restraints = UNRESTRAINED): AsyncIterable<Rows> {
    const { instance } = this;
    const [mode, options] = [this.#modeUnder(restraints), this.#optionsFor(wishes, restraints)];
    if (mode === 'interpreted')
      yield* this.#drive(attempt, 'interpreted', interpret(program, instance.memory, options));
    else if (mode === 'compiled')
      yield* this.#drive(attempt, 'compiled', (await this.context.compiler()).start(program, options));
    else {
      const onCompiled = () => {
        this.stats.mode = 'compiled';
      };
      const running = instance.policy.compilesAtOnce(program)
        ? startCompiled(instance, await this.context.compiler(), program, options, onCompiled)
        : startInterpreted(instance, program, options, onCompiled);
      yield* this.#drive(attempt, 'interpreted', running);
    }
  }

  async *#drive<Batch extends object>(
    attempt: Attempt,
    mode: Stats['mode'],
    running: RunningQuery<Batch>,
  ): AsyncIterable<Batch> {
    this.stats.mode = mode;
    const took = (milliseconds: number) => this.context.count('executeMs', milliseconds);
    const { progress, signal } = this.context;
    const summary = yield* driveQuery(running, { pacer: this.instance.pacer, attempt, signal, progress, took });
    this.context.count('compileMs', summary.compileMs);
    this.context.count('executeMs', -summary.compileMs);
    this.stats.peakBytes = Math.max(this.stats.peakBytes, summary.peakBytes);
    this.context.profile = summary.profile;
  }
}

async function lastOf(batches: AsyncIterable<Rows>): Promise<Rows> {
  let last: Rows | undefined;
  for await (const rows of batches) last = rows;
  return expected(last, 'rows of a query');
}
