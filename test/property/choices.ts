import fc from 'fast-check';
import { Random } from '../../ssb/generator/random.ts';

/** The decisions of a generator. By convention the first option is the simplest, which is what lets a failure shrink. */
export class Choices {
  /** `below` gives a whole number under its bound. */
  constructor(readonly below: (bound: number) => number) {}

  static seeded(seed: number): Choices {
    const random = new Random(seed, 0);
    return new Choices((bound) => random.between(0, bound - 1));
  }

  /** True once in so many times. */
  oneIn(times: number): boolean {
    return this.below(times) === times - 1;
  }

  pick<T>(options: readonly T[]): T {
    return options[this.below(options.length)];
  }

  /** Runs one of the options. */
  either<T>(...options: (() => T)[]): T {
    return this.pick(options)();
  }

  /** From `least` to `most` items. */
  some<T>(least: number, most: number, make: (index: number) => T): T[] {
    return Array.from({ length: least + this.below(most - least + 1) }, (_, index) => make(index));
  }

  /** A clause once in so many times, else nothing. */
  maybe(times: number, make: () => string): string {
    return this.oneIn(times) ? make() : '';
  }
}

/**
 * SQL from a generator, as a fast-check arbitrary. What a query may say depends on what is in scope, which combinators
 * express badly. So the generator's choices are recorded on a tape, and shrinking replays it with ranges cut out or
 * zeroed: every candidate is again a valid query.
 */
export class SqlArbitrary extends fc.Arbitrary<string> {
  constructor(private readonly write: (choices: Choices) => string) {
    super();
  }

  generate(random: fc.Random): fc.Value<string> {
    return this.record((bound) => random.nextInt(0, bound - 1));
  }

  canShrinkWithoutContext(_value: unknown): _value is string {
    return false;
  }

  shrink(sql: string, tape: unknown): fc.Stream<fc.Value<string>> {
    return new fc.Stream(this.shorter(sql, tape as number[]));
  }

  private *shorter(sql: string, tape: readonly number[]): IterableIterator<fc.Value<string>> {
    const seen = new Set<string>();
    for (const edited of editsOf(tape)) {
      const candidate = this.record((bound, index) => (edited[index] ?? 0) % bound);
      if (candidate.value.length < sql.length && !seen.has(candidate.value)) yield candidate;
      seen.add(candidate.value);
    }
  }

  private record(choose: (bound: number, index: number) => number): fc.Value<string> {
    const tape: number[] = [];
    const sql = this.write(new Choices((bound) => tape[tape.push(choose(bound, tape.length)) - 1]));
    return new fc.Value(sql, tape);
  }
}

function* editsOf(tape: readonly number[]): Iterable<number[]> {
  for (const length of [64, 32, 16, 8, 6, 4, 3, 2, 1]) {
    for (let start = 0; start < tape.length; start += Math.ceil(length / 4)) {
      yield tape.toSpliced(start, length);
      yield tape.toSpliced(start, length, 0, 0);
      yield tape.toSpliced(start, length, ...Array(length).fill(0));
    }
  }
}
