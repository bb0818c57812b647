import type { Program } from '../../ir/pipelines/program.ts';
import type { Memory } from '../../storage/memory/memory.ts';
import { JobQueue, unlessCancelled } from '../concurrency/job-queue.ts';
import { Contention } from '../concurrency/memory-contention.ts';
import { Pacer } from '../concurrency/pacer.ts';
import { AdaptivePolicy } from '../execution/adaptive/policy.ts';
import type { CompiledEngine } from '../execution/compiled/engine.ts';
import { importCompiler } from '../execution/compiled/load.ts';
import { interpret } from '../execution/interpreter/interpret.ts';
import type { Running, RunningOptions } from '../execution/running.ts';
import { TaskScheduler } from '../execution/threads/task-scheduler.ts';
import type { Platform } from '../platform/platform.ts';
import { PlanCache } from '../statement/plan-cache.ts';

/** All databases share one policy, as they share the loaded compiler. */
const POLICY = new AdaptivePolicy();

/** The two engines of a database. The compiler is loaded at its first use, because importing Binaryen is slow. */
export class Engines {
  readonly plans = new PlanCache();
  readonly policy = POLICY;
  readonly pacer: Pacer;
  /** The turns of queries that spill, each of which can use all the memory that is free. */
  readonly spills = new JobQueue();
  readonly contention: Contention;
  readonly memory: Memory;
  readonly scheduler: TaskScheduler;
  #compiler: CompiledEngine | undefined;

  constructor(memory: Memory, platform: Platform) {
    this.pacer = new Pacer(platform);
    this.memory = memory;
    this.contention = new Contention(memory);
    this.scheduler = new TaskScheduler(platform.threads);
  }

  interpret(program: Program, options: RunningOptions): Running {
    return interpret(program, this.memory, options);
  }

  /** The signal ends the wait, but not the loading. */
  async compiler(signal?: AbortSignal): Promise<CompiledEngine> {
    return this.#compiler ?? unlessCancelled(this.#loadCompiler(), signal);
  }

  close(): void {
    this.scheduler.close();
  }

  async #loadCompiler(): Promise<CompiledEngine> {
    const { CompiledEngine } = await importCompiler();
    // In a new process each of these takes tens of milliseconds: the import, the engine's library, the first query.
    if (this.pacer.isDue) await this.pacer.pause();
    this.#compiler ??= new CompiledEngine(this.memory, this.scheduler);
    this.policy.isCompilerLoaded = true;
    if (this.pacer.isDue) await this.pacer.pause();
    return this.#compiler;
  }
}
