import { compileProgram } from '../../codegen/compile.ts';
import { listing } from '../../codegen/listing.ts';
import { type Pipeline, type Program, pipelinesOf } from '../../ir/pipelines/program.ts';
import type { Memory } from '../../storage/memory.ts';
import type { Execution, ExecutionOptions, PipelineProfile } from '../execution.ts';
import { ModuleCache } from './modules.ts';
import { QueryRun } from './query-run.ts';
import { readResult } from './result.ts';
import { Scheduler } from './scheduler.ts';

/** Runs programs as generated WebAssembly. */
export class CompiledEngine {
  private readonly memory: Memory;
  private readonly modules: ModuleCache;

  constructor(memory: Memory) {
    this.memory = memory;
    this.modules = new ModuleCache(memory);
  }

  run(program: Program, { checkpoint, profile }: ExecutionOptions): Execution {
    const start = performance.now();
    const { module, parts } = this.modules.get(program, profile);
    const compileMs = performance.now() - start;
    const run = new QueryRun(this.memory, module, parts);
    try {
      const scheduler = new Scheduler(run, checkpoint);
      scheduler.runProgram(program);
      const { result, outputs } = program;
      const rows = readResult(this.memory, run.state(result.store), result.skip, outputs);
      return {
        rows,
        compileMs,
        peakBytes: run.peakBytes,
        profile: profile ? profileOf(program, run, scheduler) : undefined,
      };
    } finally {
      run.close();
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
    return { sharedMemory: this.memory.shared, profile: false, named: true };
  }
}

function profileOf(program: Program, run: QueryRun, { milliseconds }: Scheduler): Map<Pipeline, PipelineProfile> {
  return new Map(
    pipelinesOf(program.steps).map((pipeline) => [
      pipeline,
      {
        milliseconds: milliseconds.get(pipeline) ?? 0,
        sourceRows: run.rowsOf(pipeline.source),
        operatorRows: new Map(pipeline.operators.map((operator) => [operator, run.rowsOf(operator)])),
      },
    ]),
  );
}
