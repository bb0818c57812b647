import { compileUnits } from '../../../codegen/compile.ts';
import { listing } from '../../../codegen/listing.ts';
import { unitsOf } from '../../../codegen/units.ts';
import { SinterError } from '../../../ir/errors.ts';
import type { Program } from '../../../ir/pipelines/program.ts';
import type { Wait } from '../../../ir/resumable.ts';
import type { Memory } from '../../../storage/memory/memory.ts';
import type { Handover } from '../handover.ts';
import type { RunningOptions, RunningQuery } from '../running.ts';
import type { TaskScheduler } from '../threads/task-scheduler.ts';
import { JobRunner } from './jobs/job-runner.ts';
import type { Wave } from './jobs/waves.ts';
import { CodeCache, withinHostLimits } from './linking/code-cache.ts';
import { LinkedProgram } from './linking/linked-program.ts';
import { ProgramRunner } from './program-runner.ts';
import { QueryState } from './query-state.ts';

export interface CompiledProgram {
  readonly code: LinkedProgram;
  readonly compileMs: number;
}

const FOR_READING = { parallel: false, imports: false };

/** Runs programs as generated WebAssembly. It owns all that compiled runs leave behind for later ones. */
export class CompiledEngine {
  private readonly memory: Memory;
  private readonly cache: CodeCache;
  /** For each program whose plan is still cached, its code for each way in which it has run. */
  private readonly linked = new WeakMap<Program, Map<string, LinkedProgram>>();
  private readonly tooLarge = new WeakSet<Program>();
  private readonly tasks: TaskScheduler;

  constructor(memory: Memory, tasks: TaskScheduler) {
    this.memory = memory;
    this.cache = new CodeCache(memory);
    this.tasks = tasks;
  }

  /** Compiles a program and runs it. */
  *start(program: Program, options: RunningOptions): RunningQuery {
    // Neither lowering nor compiling can pause, so the query does before and after.
    yield 0;
    return yield* this.run(program, this.compile(program, options, false), options);
  }

  /** A program's code, unless that would be too large. Code that `imports` can take over from the interpreter. */
  tryCompile(program: Program, options: RunningOptions, imports: boolean): CompiledProgram | undefined {
    try {
      return this.tooLarge.has(program) ? undefined : this.compile(program, options, imports);
    } catch (error) {
      if (!(error instanceof SinterError) || error.code !== 'LIMIT_EXCEEDED') throw error;
      this.tooLarge.add(program);
      return undefined;
    }
  }

  /** Runs a program, or what the interpreter has left of it. */
  run(program: Program, code: CompiledProgram, options: RunningOptions, handover?: Handover): RunningQuery {
    return this.execute(program, code, options, function* (runner) {
      const earlierPeak = handover ? yield* runner.takeOver(handover) : 0;
      yield* runner.run(handover?.step, handover?.row);
      return earlierPeak;
    });
  }

  /** Runs a program that ends in an encoding sink. */
  runEncoding(program: Program, code: CompiledProgram, options: RunningOptions): RunningQuery<Wave> {
    return this.execute(program, code, options, function* (runner) {
      yield* runner.runEncoding();
      return 0;
    });
  }

  /** `steps` returns the most memory that was held before they began. */
  private *execute<Batch>(
    program: Program,
    { code, compileMs }: CompiledProgram,
    options: RunningOptions,
    steps: (runner: ProgramRunner) => Generator<number | Wait | Batch, number, void>,
  ): RunningQuery<Batch> {
    const threads = this.memory.shared ? options.threads : 1;
    yield 0;
    const query = new QueryState(this.memory, code, this.cache.library, options.morselRows);
    try {
      const runner = new ProgramRunner(program, query, new JobRunner(query, this.tasks, threads), options);
      const earlierPeak = yield* steps(runner);
      return {
        compileMs,
        peakBytes: Math.max(earlierPeak, query.workspace.peakBytes),
        profile: options.profile ? runner.profile : undefined,
      };
    } finally {
      query.workspace.clear();
    }
  }

  /** The program's module as text. */
  wat(program: Program): string {
    const units = unitsOf(program, FOR_READING);
    return compileUnits(units.all, this.forReading(), (module, linkage) => listing(module.text(), units, linkage));
  }

  /** The program's module, with the names of its functions and locals. */
  wasm(program: Program): Uint8Array {
    return compileUnits(unitsOf(program, FOR_READING).all, this.forReading(), (module) => module.binary());
  }

  private compile(program: Program, { profile, threads }: RunningOptions, imports: boolean): CompiledProgram {
    const start = performance.now();
    const parallel = this.memory.shared && threads > 1;
    const [ways, way] = [
      this.linked.get(program) ?? new Map<string, LinkedProgram>(),
      `${[profile, parallel, imports]}`,
    ];
    const code =
      ways.get(way) ?? withinHostLimits(() => new LinkedProgram(program, { parallel, imports }, profile, this.cache));
    this.linked.set(program, ways.set(way, code));
    return { code, compileMs: performance.now() - start };
  }

  private forReading() {
    return { sharedMemory: this.memory.shared, profile: false, named: true };
  }
}

export { checkPageKernels } from './linking/checked-kernels.ts';
