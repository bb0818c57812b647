import type { Code, Variable } from '../../wasm/code.ts';
import { type I32, type I64, i32, i64 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { routine, type WasmRoutine } from '../../wasm/module.ts';
import { asciiWord } from '../words.ts';

export interface Span {
  readonly start: I32;
  readonly length: I32;
}

export const spanAt = (code: Code, address: I32): Span => ({
  start: code.let('start', memory.i32(address).value),
  length: code.let('length', memory.i32(address, 4).value),
});

export function storeSpan(code: Code, address: I32, { start, length }: Span): void {
  code.store(memory.i32(address), start);
  code.store(memory.i32(address, 4), length);
}

/** Visits the address of each of `count` values. */
export function eachValue(code: Code, values: I32, count: I32, bytes: number, visit: (address: I32) => void): void {
  code.for('value', values, code.let('end', values.add(count.mul(bytes))), bytes, visit);
}

/** Appends bytes. Each method may write up to 16 bytes more than it keeps, which the next then overwrites. */
export class Output {
  readonly at: Variable<I32>;

  constructor(
    readonly code: Code,
    start: I32,
    /** What the places of `digits` and of `powers` in `WRITING` count from. */
    readonly origins = { digits: i32(0), powers: i32(0) },
  ) {
    this.at = code.variable('out', start);
  }

  skip(bytes: I32 | number): void {
    this.at.set(this.at.add(bytes));
  }

  /** Keeps so many of a word's bytes, from its low end. */
  word(word: I64, bytes: I32 | number): void {
    this.code.store(memory.i64(this.at), word);
    this.skip(bytes);
  }

  /** `kept` is a truth value. */
  byte(byte: I32 | string, kept: I32 | number = 1): void {
    this.code.store(memory.u8(this.at), typeof byte === 'string' ? i32(byte.charCodeAt(0)) : byte);
    this.skip(kept);
  }

  text(ascii: string, bytes: I32 | number = ascii.length): void {
    this.word(wordOf(ascii), bytes);
  }

  copy({ start, length }: Span): void {
    const { code, at } = this;
    const [from, bytes] = [code.let('from', start), code.let('bytes', length)];
    code.store(memory.vec(8, at), memory.vec(8, from).value);
    code.for('copied', 16, bytes, 16, (done) =>
      code.store(memory.vec(8, at.add(done)), memory.vec(8, from.add(done)).value),
    );
    this.skip(bytes);
  }

  /** Stores the span of what `write` appends. */
  spanning(address: I32, write: () => void): void {
    const start = this.code.let('start', this.at);
    write();
    storeSpan(this.code, address, { start, length: this.at.sub(start) });
  }
}

/** Up to eight characters as a word. */
export const wordOf = (ascii: string): I64 => i64(asciiWord(ascii));

/**
 * A kernel that appends some bytes for each value, and returns their end. Their span replaces a value of 8 bytes. Those
 * of wider values go to the address in one more parameter.
 */
export function spelling(
  name: string,
  bytes: 8 | 16,
  parameters: readonly string[],
  spell: (out: Output, value: I32, args: readonly I32[]) => void,
): WasmRoutine {
  const all = ['values', 'count', 'out', ...parameters, ...(bytes === 16 ? ['spans'] : [])];
  return routine(name, all, (code, [values, count, start, ...args]) => {
    const out = new Output(code, start);
    eachValue(code, values, count, bytes, (value) => {
      const span = bytes === 8 ? value : args[parameters.length].add(value.sub(values).shrU(1));
      out.spanning(span, () => spell(out, value, args));
    });
    return out.at;
  });
}
