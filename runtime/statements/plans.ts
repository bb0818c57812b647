import type { Expr } from '../../ir/expressions/expression.ts';
import { type FingerprintRules, fingerprintOf, identityOf } from '../../ir/fingerprint.ts';
import { optimise } from '../../ir/optimiser/optimise.ts';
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
 * Spares a repeated query the optimiser. The key is the whole bound plan, with each constant and the very state of
 * each table, so an entry cannot be stale. Nothing that was computed from the rows is kept.
 */
export class PlanCache {
  readonly #plans = new RecentlyUsed<Query | 'seen'>(64, 2 ** 20);

  /** A plan is kept only from its second use on, because it keeps its tables' statistics alive. */
  optimised(query: Query): Query {
    const { key } = fingerprintOf(query, RULES);
    const known = this.#plans.get(key);
    if (typeof known === 'object') return known;
    const optimised = optimise(query);
    this.#plans.set(key, known ? optimised : 'seen');
    return optimised;
  }
}
