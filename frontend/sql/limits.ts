import { SinterError } from '../../ir/errors.ts';

const LIMITS = {
  'characters in a statement': 16_000_000,
  'levels of nesting': 1000,
  columns: 4096,
  'tables in a FROM clause': 256,
  'parts of an item whose aliases are written out': 100_000,
  'grouping sets': 4096,
  'arguments of a function': 4096,
  'repeated reads of volatile views within views': 1000,
  'rounds of typing one query within nested queries': 1000,
};

export const limitOn = (what: keyof typeof LIMITS): number => LIMITS[what];

/** Refuses a count that is above its stated limit. */
export function checkLimit(what: keyof typeof LIMITS, count: number): void {
  if (count <= LIMITS[what]) return;
  throw new SinterError('LIMIT_EXCEEDED', `too many ${what}: the limit is ${LIMITS[what].toLocaleString('en-US')}`);
}

/** A query becomes several plan nodes, so it takes as much of every later pass's stack as this many operators. */
export const LEVELS_PER_QUERY = 8;

/** Counts how deep the binder has descended. An error ends the binding or an `attempt`, so it need not climb back. */
export class Nesting {
  readonly #rounds = new Map<object, number>();
  #depth = 0;

  /** A recursive step is bound again whenever its types widen, and with it all that it holds: that can double at each level. */
  countRound(query: object): void {
    const rounds = (this.#rounds.get(query) ?? 0) + 1;
    checkLimit('rounds of typing one query within nested queries', rounds);
    this.#rounds.set(query, rounds);
  }

  /** Binds something, or gives nothing after an error that is excused. */
  attempt<T>(bind: () => T, isExcused: (error: unknown) => boolean): T | undefined {
    const depth = this.#depth;
    try {
      return bind();
    } catch (error) {
      if (!isExcused(error)) throw error;
      this.#depth = depth;
      return undefined;
    }
  }

  enter(levels = 1): void {
    this.#depth += levels;
    checkLimit('levels of nesting', this.#depth);
  }

  leave(levels = 1): void {
    this.#depth -= levels;
  }
}

/** Reports an exhausted stack, which the parser can meet before any level is counted, as the limit on nesting. */
export function withinStack<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    const exhausted = /call stack|too much recursion|^memory exhausted/;
    if (error instanceof Error && !(error instanceof SinterError) && exhausted.test(error.message)) {
      checkLimit('levels of nesting', Infinity);
    }
    throw error;
  }
}
