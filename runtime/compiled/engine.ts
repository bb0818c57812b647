import { compileProgram } from '../../codegen/compile.ts';
import { listing } from '../../codegen/listing.ts';
import type { Program } from '../../ir/pipelines/program.ts';
import type { Memory } from '../../storage/memory.ts';
import type { Running, RunningOptions } from '../execution.ts';
import type { Handover } from '../handover.ts';
import type { WorkerPool } from '../threads/pool.ts';
import { QueryCrew } from './crew.ts';
import { ModuleCache } from './modules.ts';
import { QueryState } from './query-state.ts';
import { Scheduler } from './scheduler.ts';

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

  /** Runs a program, or what the interpreter has left of it. */
  *start(program: Program, options: RunningOptions, handover?: Handover): Running {
    const { profile } = options;
    const threads = this.memory.shared ? options.threads : 1;
    // Neither planning nor compiling can pause, so the query does before and after.
    yield 0;
    const start = performance.now();
    const { module, parts } = this.modules.get(program, {
      profile,
      parallel: threads > 1,
      pours: handover !== undefined,
    });
    const compileMs = performance.now() - start;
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

  private forReading() {
    return { sharedMemory: this.memory.shared, profile: false, parallel: false, named: true };
  }
}
