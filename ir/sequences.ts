import { SinterError } from './errors.ts';
import type { Operation } from './expressions/expression.ts';
import type { SqlType } from './types.ts';

/**
 * Where a sequence stands. It is the one thing in a catalog that changes in place: all snapshots share it, so a rollback
 * gives no value back. Only the holder of the write lock moves it, and each commit stores those that have moved.
 */
export interface Counter {
  last: bigint;
  /** Until it is set, `last` itself is the next value. */
  isCalled: boolean;
  /** How often it has moved, and how many of those moves the file has. */
  moves: number;
  storedMoves: number;
}

export interface Sequence {
  readonly name: string;
  readonly type: SqlType;
  readonly start: bigint;
  readonly increment: bigint;
  readonly min: bigint;
  readonly max: bigint;
  readonly cycles: boolean;
  readonly counter: Counter;
  /** What stays the same through ALTER SEQUENCE. */
  readonly identity: object;
}

/** One session's dealings with sequences: it moves them, and remembers the values that it got. */
export class SequenceUse {
  #isWriting = false;
  readonly #current = new WeakMap<object, bigint>();
  readonly #operations = new WeakMap<Sequence, Record<'nextval' | 'currval' | 'setval', Operation>>();
  #latest: Sequence | undefined;

  readonly lastval: Operation = {
    name: 'lastval',
    volatile: true,
    evaluate: () => {
      if (this.#latest) return this.#currentOf(this.#latest);
      throw new SinterError('INVALID_QUERY', 'lastval is not yet defined on this connection');
    },
  };

  /** Sequences move only during this, when the session holds the write lock. */
  async whileWriting<T>(write: () => T | Promise<T>): Promise<T> {
    this.#isWriting = true;
    try {
      return await write();
    } finally {
      this.#isWriting = false;
    }
  }

  /** They are the same objects each time, so that compiled code is found again. */
  operationsOn(sequence: Sequence) {
    const operations = this.#operations.get(sequence) ?? {
      nextval: { name: 'nextval', volatile: true, evaluate: () => this.take(sequence, 1).first },
      currval: { name: 'currval', volatile: true, evaluate: () => this.#currentOf(sequence) },
      setval: {
        name: 'setval',
        volatile: true,
        evaluate: ([value, isCalled]) => this.#set(sequence, BigInt(value ?? 0), Boolean(isCalled)),
      },
    };
    this.#operations.set(sequence, operations);
    return operations;
  }

  /** Takes up to `most` values that are `increment` apart. They are fewer only at the sequence's end. */
  take(sequence: Sequence, most: number): { first: bigint; count: number } {
    const { name, counter, increment, min, max } = sequence;
    this.#checkWriting(sequence);
    const [from, end] = increment > 0n ? [min, max] : [max, min];
    let first = counter.isCalled ? counter.last + increment : counter.last;
    if (first < min || first > max) {
      const bound = increment > 0n ? 'maximum' : 'minimum';
      if (!sequence.cycles)
        throw new SinterError('OUT_OF_RANGE', `sequence "${name}" has reached its ${bound}, ${end}`);
      first = from;
    }
    const count = most === 1 ? 1 : Math.min(most, Number((end - first) / increment) + 1);
    counter.last = count === 1 ? first : first + BigInt(count - 1) * increment;
    counter.isCalled = true;
    counter.moves++;
    this.#current.set(sequence.identity, counter.last);
    this.#latest = sequence;
    return { first, count };
  }

  #currentOf({ name, identity }: Sequence): bigint {
    const value = this.#current.get(identity);
    if (value !== undefined) return value;
    throw new SinterError('INVALID_QUERY', `currval of sequence "${name}" is not yet defined on this connection`);
  }

  #set(sequence: Sequence, value: bigint, isCalled: boolean): bigint {
    const { name, min, max, counter } = sequence;
    this.#checkWriting(sequence);
    if (value < min || value > max)
      throw new SinterError('OUT_OF_RANGE', `${value} is outside the bounds of sequence "${name}", ${min} to ${max}`);
    [counter.last, counter.isCalled] = [value, isCalled];
    counter.moves++;
    if (isCalled) this.#current.set(sequence.identity, value);
    return value;
  }

  #checkWriting({ name }: Sequence): void {
    if (!this.#isWriting)
      throw new SinterError('READ_ONLY', `cannot move sequence "${name}" in a statement that only reads`);
  }
}
