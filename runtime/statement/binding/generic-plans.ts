import { rationingRounds } from '../../../ir/expressions/routines/call.ts';
import type { GenericPlan } from '../../../ir/optimiser/generic-plan.ts';
import type { Query } from '../../../ir/plans/plan.ts';
import { RecentlyUsed } from '../../recently-used.ts';

/** For one statement: its parameters' types, NULLs and selectivities each call for a plan of their own. */
const MAX_VARIANTS = 8;

/** More parameters than this are mostly a list, whose values are built into the plan. */
const [MAX_PARAMETERS, MAX_KEY_LENGTH] = [256, 2 ** 16];

/** One of a statement's plans, and what binding it has found out. */
export interface PlanVariant {
  readonly plan: GenericPlan;
  readonly notes: ReadonlySet<string>;
  readonly notices: ReadonlySet<string>;
  readonly readsClock: boolean;
}

/** The generic plans of recent statements, by the statements' keys. */
export class GenericPlans {
  /** The latest used comes first. */
  readonly #variants = new RecentlyUsed<PlanVariant[]>(64, 4 * MAX_KEY_LENGTH);

  clear(): void {
    this.#variants.clear();
  }

  /** Whether a statement is to have generic plans. If one has turned out not to be, it is planned for each value. */
  admits(key: string, parameterCount: number): boolean {
    if (parameterCount === 0 || parameterCount > MAX_PARAMETERS || key.length > MAX_KEY_LENGTH) return false;
    return !this.#variants.get(key)?.some(({ plan }) => plan.trace.isSpoiled);
  }

  /** A plan that fits what the statement is given this time, and the optimised query that it makes of that. */
  find(key: string, given: readonly unknown[]): (PlanVariant & { query: Query }) | undefined {
    const variants = this.#variants.get(key) ?? [];
    for (const [at, variant] of variants.entries()) {
      const query = rationingRounds(() => variant.plan.instantiate(given));
      if (!query) continue;
      variants.unshift(...variants.splice(at, 1));
      return { ...variant, query };
    }
    return undefined;
  }

  add(key: string, variant: PlanVariant): void {
    this.#variants.set(key, [variant, ...(this.#variants.get(key) ?? [])].slice(0, MAX_VARIANTS));
  }
}
