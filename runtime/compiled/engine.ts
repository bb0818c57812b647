import { compileProgram } from '../../codegen/compile.ts';
import { listing } from '../../codegen/listing.ts';
import { type Pipeline, type Program, pipelinesOf } from '../../ir/pipelines/program.ts';
import { GROUP_ROWS } from '../../storage/encodings/encoded.ts';
import type { Memory } from '../../storage/memory.ts';
import type { Rows } from '../../storage/vector.ts';
import type { Execution, ExecutionOptions, PipelineProfile, Running, RunningOptions } from '../execution.ts';
import { nodeThreads } from '../platform/node-threads.ts';
import type { Threads } from '../platform/threads.ts';
import { WorkerPool } from '../threads/pool.ts';
import { Crew } from './crew.ts';
import { ModuleCache } from './modules.ts';
import { QueryState } from './query-state.ts';
import { Scheduler } from './scheduler.ts';

/** Runs programs as generated WebAssembly. */
export class CompiledEngine {
  private readonly memory: Memory;
  private readonly modules: ModuleCache;
  private readonly pool: WorkerPool;

  constructor(memory: Memory, threads: Threads = nodeThreads) {
    this.memory = memory;
    this.modules = new ModuleCache(memory);
    this.pool = new WorkerPool(threads);
  }

  *start(program: Program, options: RunningOptions): Running {
    const { profile } = options;
    const threads = this.memory.shared ? options.threads : 1;
    const start = performance.now();
    const { module, parts } = this.modules.get(program, profile, threads > 1);
    const compileMs = performance.now() - start;
    const query = new QueryState(this.memory, module, parts);
    try {
      const scheduler = new Scheduler(program, query, new Crew(query, this.pool, threads), options);
      yield* scheduler.run();
      return {
        compileMs,
        peakBytes: query.workspace.peakBytes,
        profile: profile ? profileOf(program, query, scheduler) : undefined,
      };
    } finally {
      query.workspace.clear();
    }
  }

  run(program: Program, { checkpoint, profile }: ExecutionOptions): Execution {
    const running = this.start(program, { profile, stream: false, threads: 1, morselRows: GROUP_ROWS });
    let rows: Rows = { count: 0, vectors: [] };
    for (let step = running.next(); ; step = running.next()) {
      if (step.done) return { ...step.value, rows };
      if (typeof step.value !== 'number') rows = step.value;
      try {
        checkpoint();
      } catch (error) {
        running.throw(error);
      }
    }
  }

  /** Ends the worker threads. */
  close(): void {
    this.pool.close();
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

function profileOf(
  program: Program,
  { rowCounts }: QueryState,
  { milliseconds }: Scheduler,
): Map<Pipeline, PipelineProfile> {
  return new Map(
    pipelinesOf(program.steps).map((pipeline) => [
      pipeline,
      {
        milliseconds: milliseconds.get(pipeline) ?? 0,
        sourceRows: rowCounts.get(pipeline.source) ?? 0,
        operatorRows: new Map(pipeline.operators.map((operator) => [operator, rowCounts.get(operator) ?? 0])),
      },
    ]),
  );
}
