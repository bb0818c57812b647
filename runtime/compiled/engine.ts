import { compileProgram } from '../../codegen/compile.ts';
import { listing } from '../../codegen/listing.ts';
import type { Program } from '../../ir/pipelines/program.ts';
import type { Memory } from '../../storage/memory.ts';
import type { Running, RunningOptions } from '../execution.ts';
import type { Handover } from '../handover.ts';
import type { WorkerPool } from '../threads/pool.ts';
import { QueryCrew } from './crew.ts';
import { ModuleCache, type ProgramModule } from './modules.ts';
import { QueryState } from './query-state.ts';
import { Scheduler } from './scheduler.ts';

export interface CompiledProgram extends ProgramModule {
  readonly compileMs: number;
}

/** Runs programs as generated WebAssembly. */
export class CompiledEngine {
  private readonly memory: Memory;
  private readonly modules: ModuleCache;
  private readonly pool: WorkerPool;

  constructor(memory: Memory, pool: WorkerPool) {
    this.memory = memory;
    this.modules = new ModuleCache(memory);
    this.pool = pool;
  }

  /** Compiles a program and runs it. */
  *start(program: Program, options: RunningOptions): Running {
    // Neither lowering nor compiling can pause, so the query does before and after.
    yield 0;
    const start = performance.now();
    const found = this.modules.get(program, this.wishesFor(options, false));
    return yield* this.run(program, { ...found, compileMs: performance.now() - start }, options);
  }

  /** A program's code, unless that would be too large. Code that `pours` can take over from the interpreter. */
  tryCompile(program: Program, options: RunningOptions, pours: boolean): CompiledProgram | undefined {
    const start = performance.now();
    const found = this.modules.tryGet(program, this.wishesFor(options, pours));
    return found && { ...found, compileMs: performance.now() - start };
  }

  /** Runs a program, or what the interpreter has left of it. */
  *run(
    program: Program,
    { module, parts, compileMs }: CompiledProgram,
    options: RunningOptions,
    handover?: Handover,
  ): Running {
    const { profile } = options;
    const threads = this.memory.shared ? options.threads : 1;
    yield 0;
    const query = new QueryState(this.memory, module, parts, options.morselRows);
    try {
      const scheduler = new Scheduler(program, query, new QueryCrew(query, this.pool, threads), options);
      const earlierPeak = handover ? yield* scheduler.takeOver(handover) : 0;
      yield* scheduler.run(handover?.step, handover?.row);
      return {
        compileMs,
        peakBytes: Math.max(earlierPeak, query.workspace.peakBytes),
        profile: profile ? scheduler.profile : undefined,
      };
    } finally {
      query.workspace.clear();
    }
  }

  /** The program's module as text. */
  wat(program: Program): string {
    return compileProgram(program, this.forReading(), (module, linkage) => listing(module.text(), linkage));
  }

  /** The program's module, with the names of its functions and locals. */
  wasm(program: Program): Uint8Array {
    return compileProgram(program, this.forReading(), (module) => module.binary());
  }

  private wishesFor({ profile, threads }: RunningOptions, pours: boolean) {
    return { profile, parallel: this.memory.shared && threads > 1, pours };
  }

  private forReading() {
    return { sharedMemory: this.memory.shared, profile: false, parallel: false, named: true };
  }
}
