import { flatText, joinTexts, ROPE_NODE_BYTES } from '../../../../ir/long-text.ts';
import type { Resumable } from '../../../../ir/resumable.ts';
import type { Scalar } from '../../../../ir/scalar.ts';
import { VARCHAR } from '../../../../ir/types.ts';
import { type Vector, valueAt } from '../../../../storage/vectors/vector.ts';
import { ready } from '../../slices.ts';
import type { Account } from '../budget.ts';
import { ColumnBuffer } from '../stores/column-buffer.ts';
import type { States } from './states.ts';

/** A text is flattened once the nodes that hold its pieces outweigh it, but not for fewer pieces than this. */
const MIN_PIECES = 16;

/** `concat`. */
export class Concatenations implements States {
  readonly #texts: ColumnBuffer;
  readonly #firstSeparators: ColumnBuffer;
  readonly #account: Account;
  /** For each slot, how many pieces its text has got since it was flat. */
  #pieces = new Int32Array(0);

  constructor(account: Account) {
    this.#account = account;
    this.#texts = new ColumnBuffer(VARCHAR, account);
    this.#firstSeparators = new ColumnBuffer(VARCHAR, account);
  }

  *reserve(count: number): Resumable {
    yield* this.#texts.pad(count);
    yield* this.#firstSeparators.pad(count);
    this.#pieces = yield* this.#account.grow(Int32Array, this.#pieces, count);
  }

  update(slots: Int32Array, [texts, separators]: readonly Vector[], count: number): void {
    for (let i = 0; i < count; i++) this.#append(slots[i], valueAt(separators, i), valueAt(texts, i));
  }

  merge(into: number, from: number): void {
    this.#append(into, this.#firstSeparators.get(from), this.#texts.get(from));
  }

  clear(slot: number): void {
    this.#texts.set(slot, null);
    this.#pieces[slot] = 0;
  }

  columns(): Resumable<Vector[]> {
    return ready([this.#texts, this.#firstSeparators]);
  }

  #append(slot: number, separator: Scalar, text: Scalar): void {
    if (text === null) return;
    const before = this.#texts.get(slot);
    if (before === null) this.#firstSeparators.set(slot, separator);
    const after = before === null ? String(text) : joinTexts(String(before), `${separator ?? ''}${text}`);
    this.#texts.set(slot, after);
    const pieces = ++this.#pieces[slot];
    if (pieces < MIN_PIECES || 2 * ROPE_NODE_BYTES * pieces < after.length) return;
    flatText(after);
    this.#pieces[slot] = 0;
  }
}
