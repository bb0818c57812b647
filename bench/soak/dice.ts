import { Random } from '../../ssb/generator/random.ts';

/** The draws that tables and statements are made of. */
export class Dice extends Random {
  chance(percent: number): boolean {
    return this.between(1, 100) <= percent;
  }

  /** From `min` to `max` things that `make` gives. */
  several<T>(min: number, max: number, make: (index: number) => T): T[] {
    return Array.from({ length: this.between(min, max) }, (_, index) => make(index));
  }

  shuffled<T>(items: readonly T[]): T[] {
    const left = [...items];
    return items.flatMap(() => left.splice(this.between(0, left.length - 1), 1));
  }

  /** Calls one of the alternatives, each as often as its weight says. */
  oneOf<T>(...alternatives: readonly (readonly [weight: number, make: () => T])[]): T {
    return this.pick(alternatives.flatMap(([weight, make]) => Array<() => T>(weight).fill(make)))();
  }
}
