import { Performer } from '../../../storage/internal/loading/performer.ts';
import type { Crew } from '../../../storage/internal/loading/task.ts';

const performer = new Performer();

/** A crew that needs no workers. It copies tasks and outcomes as a message would, and counts those that succeed. */
export function crewOf(threads: number, groupRows?: number, isLost = () => false): Crew & { outcomes: number } {
  return {
    threads,
    groupRows,
    outcomes: 0,
    expect: () => threads > 1,
    async start(task) {
      const outcome = isLost() ? undefined : structuredClone(await performer.perform(structuredClone(task)));
      if (outcome) this.outcomes++;
      return outcome;
    },
    wait: (started) => started,
    pause: async () => {},
    dismiss() {},
  };
}
