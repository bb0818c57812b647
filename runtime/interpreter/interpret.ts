import { type Pipeline, type Program, pipelinesOf, type Step } from '../../ir/pipelines/program.ts';
import type { Memory } from '../../storage/memory.ts';
import type { Execution, ExecutionOptions } from '../execution.ts';
import { Budget } from './budget.ts';
import { outputRows } from './outputs.ts';
import { runPipeline } from './pipeline.ts';
import { Tally } from './profile.ts';
import { Stores } from './stores/stores.ts';

/**
 * Runs a program with no generated code. Each operator handles a whole batch of rows at a time, in small loops over
 * typed arrays, so the cost of interpreting is paid once for thousands of rows.
 */
export function interpret(program: Program, memory: Memory, options: ExecutionOptions): Execution {
  const budget = new Budget(memory.availableBytes);
  const stores = new Stores(budget);
  const profile = options.profile ? talliesFor(program) : undefined;
  /** A store's finish counts as time of the last pipeline that filled it. */
  let tally: Tally | undefined;
  const timed = (work: () => void): void => (tally ? tally.time(work) : work());

  const run = (step: Step): void => {
    options.checkpoint();
    switch (step.kind) {
      case 'pipeline':
        tally = profile?.get(step);
        timed(() => runPipeline(step, stores, options.checkpoint, tally));
        break;
      case 'finish':
        timed(() => stores.any(step.store).finish());
        break;
      case 'repeat':
        while (stores.startRound(step.store)) {
          for (const store of step.scratch) stores.empty(store);
          step.steps.forEach(run);
        }
    }
  };
  program.steps.forEach(run);
  const rows = outputRows(program.outputs, stores.read(program.result));
  return { rows, compileMs: 0, peakBytes: budget.peakBytes, profile };
}

const talliesFor = ({ steps }: Program): Map<Pipeline, Tally> =>
  new Map(pipelinesOf(steps).map((pipeline) => [pipeline, new Tally(pipeline)]));
