/** A cache of what was used most recently. The length of a key tells roughly how much its value takes. */
export class RecentlyUsed<T> {
  readonly #values = new Map<string, T>();
  readonly #maxCount: number;
  readonly #maxKeyLengths: number;
  #keyLengths = 0;

  constructor(maxCount: number, maxKeyLengths = Infinity) {
    this.#maxCount = maxCount;
    this.#maxKeyLengths = maxKeyLengths;
  }

  get isEmpty(): boolean {
    return this.#values.size === 0;
  }

  get(key: string): T | undefined {
    const value = this.#values.get(key);
    if (value !== undefined) this.set(key, value);
    return value;
  }

  set(key: string, value: T): T {
    this.#remove(key);
    if (key.length > this.#maxKeyLengths) return value;
    this.#values.set(key, value);
    this.#keyLengths += key.length;
    for (const oldest of this.#values.keys()) {
      if (this.#values.size <= this.#maxCount && this.#keyLengths <= this.#maxKeyLengths) break;
      this.#remove(oldest);
    }
    return value;
  }

  /** Drops values, from the one that was used longest ago, until one is not stale. */
  dropWhile(isStale: (value: T) => boolean): void {
    for (const [key, value] of this.#values) {
      if (!isStale(value)) return;
      this.#remove(key);
    }
  }

  clear(): void {
    this.#values.clear();
    this.#keyLengths = 0;
  }

  #remove(key: string): void {
    if (this.#values.delete(key)) this.#keyLengths -= key.length;
  }
}
