import { SinterError } from '../../ir/errors.ts';
import { optimise } from '../../ir/optimiser/optimise.ts';
import { lowerQuery } from '../../ir/pipelines/lower.ts';
import type { Program } from '../../ir/pipelines/program.ts';
import type { Query } from '../../ir/plans/plan.ts';
import type { Rows } from '../../storage/vector.ts';
import type { Execution } from '../execution.ts';
import type { Mode } from '../options.ts';
import type { Stats } from '../results/result.ts';
import type { Engines } from './engines.ts';

/** One execution of one statement: it takes the statement's query through the stages, and keeps the stats. */
export class StatementRun {
  readonly engines: Engines;
  readonly #mode: Mode;
  readonly #signal: AbortSignal | undefined;
  #stats: Stats;

  constructor(engines: Engines, mode: Mode, signal: AbortSignal | undefined, parseMs: number) {
    this.engines = engines;
    this.#mode = mode;
    this.#signal = signal;
    this.#stats = { mode: 'interpreted', planMs: parseMs, compileMs: 0, executeMs: 0, peakBytes: 0 };
  }

  get stats(): Stats {
    return this.#stats;
  }

  /** Throws if the caller has asked to stop. */
  readonly checkpoint = (): void => {
    const signal = this.#signal;
    if (signal?.aborted) throw new SinterError('CANCELLED', 'the statement was cancelled', { cause: signal.reason });
  };

  /** Does some work, and counts its time as planning. */
  planning<T>(work: () => T): T {
    const start = performance.now();
    const outcome = work();
    this.#stats = { ...this.#stats, planMs: this.#stats.planMs + performance.now() - start };
    return outcome;
  }

  /** Does some work, and counts its time as execution. */
  async executing<T>(work: () => T | Promise<T>): Promise<T> {
    const start = performance.now();
    const outcome = await work();
    this.#stats = { ...this.#stats, executeMs: this.#stats.executeMs + performance.now() - start };
    return outcome;
  }

  lower(query: Query): Program {
    return this.planning(() => lowerQuery(optimise(query)));
  }

  async execute(program: Program, profile: boolean): Promise<Execution> {
    const engine = await this.engines.choose(this.#mode, program);
    this.checkpoint();
    const execution = await this.executing(() => engine.run(program, { checkpoint: this.checkpoint, profile }));
    const { compileMs, peakBytes } = execution;
    const executeMs = this.#stats.executeMs - compileMs;
    this.#stats = { ...this.#stats, mode: engine.mode, compileMs, executeMs, peakBytes };
    return execution;
  }

  async rowsOf(query: Query): Promise<Rows> {
    return (await this.execute(this.lower(query), false)).rows;
  }
}
