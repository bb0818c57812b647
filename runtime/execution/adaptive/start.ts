import { expected } from '../../../ir/errors.ts';
import type { Program } from '../../../ir/pipelines/program.ts';
import type { Memory } from '../../../storage/memory/memory.ts';
import type { Pacer } from '../../concurrency/pacer.ts';
import type { Platform } from '../../platform/platform.ts';
import type { Threads } from '../../platform/threads.ts';
import type { CompiledEngine, CompiledProgram } from '../compiled/engine.ts';
import { Budget } from '../interpreter/budget.ts';
import { interpret, interpretUntil } from '../interpreter/interpret.ts';
import type { RunningOptions, RunningQuery } from '../running.ts';
import type { TaskScheduler } from '../threads/task-scheduler.ts';
import type { AdaptivePolicy } from './policy.ts';

/** What adaptive execution asks of the instance. */
export interface AdaptiveHost {
  readonly memory: Memory;
  readonly policy: AdaptivePolicy;
  readonly pacer: Pacer;
  readonly scheduler: TaskScheduler;
  readonly platform: Pick<Platform, 'threads'>;
  compiler(): Promise<CompiledEngine>;
}

/** Starts a query as compiled code, or in the interpreter if it is too large for that. */
export function* startCompiled(
  host: AdaptiveHost,
  compiler: CompiledEngine,
  program: Program,
  options: RunningOptions,
  onCompiled: () => void,
): RunningQuery {
  yield 0;
  const code = compiler.tryCompile(program, options, false);
  if (!code) return yield* interpret(program, host.memory, options);
  onCompiled();
  return yield* compiler.run(program, code, options);
}

/**
 * Starts a query in the interpreter. If it turns out long, the compiler is sent for, and takes over once it is there.
 * The work goes on meanwhile, or after a short wait. If it fails to load, or the query is too large for it, the interpreter finishes the query.
 */
export function* startInterpreted(
  host: AdaptiveHost,
  program: Program,
  options: RunningOptions,
  onHandover: () => void,
): RunningQuery {
  const { policy, pacer } = host;
  const progress = { rows: 0, milliseconds: 0 };
  let loading: Promise<void> | undefined;
  let arrival: { readonly compiler: CompiledEngine; readonly milliseconds: number } | undefined;
  const arrive = (compiler: CompiledEngine) => {
    arrival = { compiler, milliseconds: progress.milliseconds };
  };
  let code: CompiledProgram | undefined;
  const leaves = (bytes: number): boolean => {
    if (!arrival || !policy.handsOver(program, progress, progress.milliseconds - arrival.milliseconds, bytes))
      return false;
    // The interpreter cannot come back, so the code must be there before it leaves.
    code ??= arrival.compiler.tryCompile(program, options, true);
    if (!code) arrival = undefined;
    return code !== undefined;
  };

  // The stores outlast the interpreter, until the compiled code has taken them over.
  const budget = new Budget(host.memory);
  try {
    const interpreter = interpretUntil(program, budget, options, leaves);
    for (;;) {
      const start = performance.now();
      const { done, value } = interpreter.next();
      progress.milliseconds += performance.now() - start;
      if (done) {
        policy.recordInterpreted(program, progress.milliseconds);
        if (!('step' in value)) return value;
        onHandover();
        return yield* expected(arrival, 'compiler').compiler.run(program, expected(code, 'code'), options, value);
      }
      if (typeof value === 'number') progress.rows += value;
      yield value;
      if (loading || !policy.callsCompiler(program, progress)) continue;
      loading = pacer.favour(host.compiler()).then(arrive, () => {});
      if (host.memory.shared) host.scheduler.prepare(policy.workersFor(program, options.threads));
      const waitMs = policy.waitMs(program, progress);
      if (waitMs > 0) yield atMost(waitMs, loading, host.platform.threads);
    }
  } finally {
    budget.close();
  }
}

/** Waits for some work, but no longer than this. Over a slow network the compiler takes seconds. */
const atMost = (milliseconds: number, work: Promise<void>, threads: Threads): Promise<void> =>
  new Promise((resolve) => {
    const cancel = threads.later(milliseconds, resolve);
    work.then(cancel).then(resolve);
  });
