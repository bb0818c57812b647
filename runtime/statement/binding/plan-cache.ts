import { rationingRounds } from '../../../ir/expressions/routines/call.ts';
import { optimising } from '../../../ir/optimiser/optimise.ts';
import { programFor } from '../../../ir/pipelines/generic-program.ts';
import type { Program } from '../../../ir/pipelines/program.ts';
import type { Techniques } from '../../../ir/pipelines/techniques.ts';
import type { Query } from '../../../ir/plans/plan.ts';
import type { Resumable } from '../../../ir/resumable.ts';

type Shortcut = (techniques: Techniques) => Program | undefined;

/** Spares a repeated query its planning. Each stage hangs on the one before it, and lives as long. */
export class PlanCache {
  readonly #optimised = new WeakMap<Query, Query>();
  readonly #programs = new WeakMap<Query, { techniques: string; program: Program }>();
  readonly #shortcuts = new WeakMap<Query, Shortcut>();

  *optimised(query: Query): Resumable<Query> {
    const optimised = this.#optimised.get(query) ?? (yield* rationed(optimising(query)));
    this.#optimised.set(query, optimised);
    return optimised;
  }

  /** Takes a query as optimised already. `lower` may know a quicker way to its program. */
  adopt(optimised: Query, lower?: Shortcut): Query {
    if (lower) this.#shortcuts.set(optimised, lower);
    this.#optimised.set(optimised, optimised);
    return optimised;
  }

  /** A program that holds tables of results is made anew each time: filling them is part of running the query. */
  lowered(optimised: Query, chosen: Techniques): Program {
    const techniques = JSON.stringify(chosen);
    const known = this.#programs.get(optimised);
    if (known?.techniques === techniques) return known.program;
    const program = this.#shortcuts.get(optimised)?.(chosen) ?? rationingRounds(() => programFor(optimised, chosen));
    if (!program.hasTabulated) this.#programs.set(optimised, { techniques, program });
    return program;
  }
}

function* rationed<T>(passes: Resumable<T>): Resumable<T> {
  for (;;) {
    const { done, value } = rationingRounds(() => passes.next());
    if (done) return value;
    yield 0;
  }
}
