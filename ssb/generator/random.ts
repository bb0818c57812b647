/** A seeded source of uniform draws: the SFC32 algorithm, whose counter guarantees a long period for every seed. */
export class Random {
  private readonly state: Int32Array;

  /** Different streams of one seed are independent. */
  constructor(seed: number, stream: number) {
    this.state = Int32Array.of(seed, seed / 2 ** 32, stream, 1);
    for (let round = 0; round < 16; round++) this.next();
  }

  /** An integer from `min` to `max`, both included. */
  between(min: number, max: number): number {
    return min + Math.floor((this.next() / 2 ** 32) * (max - min + 1));
  }

  pick<T>(choices: ArrayLike<T>): T {
    return choices[this.between(0, choices.length - 1)];
  }

  private next(): number {
    const { state } = this;
    const drawn = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + drawn;
    return drawn >>> 0;
  }
}
