import { copyBytes } from '../../bytes.ts';
import { mix } from '../../hash.ts';
import type { Texts, Utf8 } from '../encodings/sequence.ts';

/** Numbers texts in order of arrival, by their bytes: making strings of them would take several times as long. */
export class DistinctTexts {
  count = 0;
  private bytes = new Uint8Array(1024);
  private readonly bounds: Uint32Array;
  /** Open addressing. A slot is a text's hash, and one more than its number. */
  private readonly slots: Int32Array;

  constructor(capacity: number) {
    this.bounds = new Uint32Array(capacity + 1);
    this.slots = new Int32Array(2 * 2 ** Math.ceil(Math.log2(2 * capacity)));
  }

  get texts(): Texts {
    const { count, bytes, bounds } = this;
    return { kind: 'texts', count, bytes: bytes.subarray(0, bounds[count]), bounds: bounds.subarray(0, count + 1) };
  }

  /** The number of each text, unless they exceed the capacity. */
  number({ bytes, bounds }: Utf8): Int32Array | undefined {
    const { slots } = this;
    const mask = slots.length - 2;
    const numbers = new Int32Array(bounds.length - 1);
    for (let at = 0; at < numbers.length; at++) {
      const start = bounds[at];
      const end = bounds[at + 1];
      const hash = hashOf(bytes, start, end);
      let slot = hash & mask;
      while (slots[slot + 1] > 0 && !(slots[slot] === hash && this.holds(slots[slot + 1] - 1, bytes, start, end)))
        slot = (slot + 2) & mask;
      if (slots[slot + 1] === 0) {
        if (this.count === this.bounds.length - 1) return undefined;
        this.append(bytes, start, end);
        slots[slot] = hash;
        slots[slot + 1] = this.count;
      }
      numbers[at] = slots[slot + 1] - 1;
    }
    return numbers;
  }

  private holds(number: number, text: Uint8Array, start: number, end: number): boolean {
    const { bytes, bounds } = this;
    let at = bounds[number];
    if (bounds[number + 1] - at !== end - start) return false;
    for (let from = start; from < end; from++) if (bytes[at++] !== text[from]) return false;
    return true;
  }

  private append(text: Uint8Array, start: number, end: number): void {
    const at = this.bounds[this.count];
    const size = at + end - start;
    if (size > this.bytes.length) {
      const larger = new Uint8Array(2 * size);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    copyBytes(text, start, end, this.bytes, at);
    this.bounds[++this.count] = size;
  }
}

function hashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0;
  for (let at = start; at < end; at++) hash = (Math.imul(hash, 257) + bytes[at]) | 0;
  return mix(hash, end - start);
}
