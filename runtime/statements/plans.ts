import type { Expr } from '../../ir/expressions/expression.ts';
import { type FingerprintRules, fingerprintOf, identityOf } from '../../ir/fingerprint.ts';
import { optimise } from '../../ir/optimiser/optimise.ts';
import { lowerQuery } from '../../ir/pipelines/lower.ts';
import type { Program } from '../../ir/pipelines/program.ts';
import type { Techniques } from '../../ir/pipelines/techniques.ts';
import type { Plan, Query } from '../../ir/plans/plan.ts';
import { RecentlyUsed } from '../recently-used.ts';

const RULES: FingerprintRules = {
  hasIdentity: () => true,
  essenceOf(object) {
    const part = object as Plan | Expr;
    if (part.kind === 'scan') return { ...part, table: identityOf(part.table) };
    return part.kind === 'call' ? { ...part, operation: identityOf(part.operation) } : part;
  },
};

/**
 * Spares a repeated query its planning. The key is the whole bound plan, with each constant and the very state of
 * each table, so an entry cannot be stale.
 */
export class PlanCache {
  readonly #plans = new RecentlyUsed<Query | 'seen'>(64, 2 ** 20);

  readonly #programs = new WeakMap<Query, { techniques: string; program: Program }>();

  /** A plan is kept only from its second use on, because it keeps its tables' statistics alive. */
  optimised(query: Query): Query {
    const { key } = fingerprintOf(query, RULES);
    const known = this.#plans.get(key);
    if (typeof known === 'object') return known;
    const optimised = optimise(query);
    this.#plans.set(key, known ? optimised : 'seen');
    return optimised;
  }

  /** A program that holds tables of results is made anew each time: filling them is part of running the query. */
  lowered(optimised: Query, chosen: Techniques): Program {
    const techniques = JSON.stringify(chosen);
    const known = this.#programs.get(optimised);
    if (known?.techniques === techniques) return known.program;
    const program = lowerQuery(optimised, chosen);
    if (!program.hasTabulated) this.#programs.set(optimised, { techniques, program });
    return program;
  }
}
