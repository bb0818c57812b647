import type { ViewInfo } from '../../../ir/catalog.ts';
import { readShared } from '../../../ir/plans/build.ts';
import type { Query } from '../../../ir/plans/plan.ts';
import { checkLimit } from '../limits.ts';
import { callsVolatile } from './volatility.ts';

/** How often a statement's views may name a view again before such readers begin to share. */
const FREE_REPEATS = 100;

/**
 * The views that other views name in one statement. A reader gets a plan of its own, which its filters can reach into.
 * That doubles the plan at each view that reads the one before it twice, so after many repeats they share one, as the
 * readers of a WITH query do. Those of a volatile view cannot, since each must see other values.
 */
export class ViewReaders {
  readonly #seen = new Set<string>();
  readonly #shared = new Map<string, Query>();
  #repeats = 0;
  #volatileRepeats = 0;

  read({ name }: ViewInfo, bind: () => Query): Query {
    const isRepeat = this.#seen.has(name);
    this.#seen.add(name);
    if (!isRepeat || ++this.#repeats <= FREE_REPEATS) return bind();
    const source = this.#shared.get(name) ?? bind();
    if (!this.#shared.has(name) && callsVolatile(source.plan)) {
      checkLimit('repeated reads of volatile views within views', FREE_REPEATS + ++this.#volatileRepeats);
      return source;
    }
    this.#shared.set(name, source);
    return { ...readShared(name, source, { isNamed: true }), names: source.names };
  }
}
