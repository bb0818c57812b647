import { boxedBytes } from '../../../../storage/vectors/vector.ts';
import type { Account } from '../budget.ts';

/** The first texts lie in one `Map`, and so need no hash but its own. */
const FIRST_TEXTS = 2 ** 16;

/** With tens of millions of texts, each `Map` is still small enough to grow in milliseconds. */
const PARTS = 512;

/** Of a long text, about this many characters choose its part. */
const SAMPLED = 64;

/** Numbers texts from 0. A `Map` grows all at once, which takes seconds for millions, so the later ones go into many. */
export class TextInterner {
  #size = 0;
  readonly #first = new Map<string, number>();
  readonly #parts: Map<string, number>[] = [];
  readonly #account: Account;

  constructor(account: Account) {
    this.#account = account;
  }

  /** Only `learn` lets a new text get a number. */
  numberOf(text: string, learn: boolean): number | undefined {
    const early = this.#first.get(text);
    if (early !== undefined) return early;
    const part = this.#size < FIRST_TEXTS ? this.#first : this.#partFor(text);
    const known = part.get(text);
    if (known !== undefined || !learn) return known;
    this.#account.chargeHeap(boxedBytes(text));
    part.set(text, this.#size);
    return this.#size++;
  }

  /** Parts of equal size would all grow at the same time, so the logarithm makes some up to twice as large as others. */
  #partFor(text: string): Map<string, number> {
    let hash = 0;
    for (let at = text.length - 1, step = Math.ceil(text.length / SAMPLED); at >= 0; at -= step)
      hash = Math.imul(hash ^ text.charCodeAt(at), 0x9e3779b1);
    while (this.#parts.length < PARTS) this.#parts.push(new Map());
    return this.#parts[Math.floor(PARTS * Math.log2(1 + (hash >>> 0) / 2 ** 32))];
  }
}
