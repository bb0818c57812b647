import { MAX_PARSED_LENGTH } from '../../../ir/long-text.ts';
import { CAST, REFUSAL } from '../../../ir/types/forms/conversions.ts';
import { wordOf } from '../../kernels/writing/output.ts';
import type { Text } from '../../values/native.ts';
import type { BranchLabel, Code, Variable } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { byteOf, isVisibleAscii } from '../characters.ts';
import type { Site } from '../site.ts';

/** A place in a text that is read a byte at a time. */
export class Scanner {
  readonly at: Variable<I32>;
  readonly end: Variable<I32>;
  /** The byte at this place, or -1 at the end. */
  readonly byte: Variable<I32>;

  /** Spaces at either end are left out. */
  constructor(
    readonly code: Code,
    text: Text,
  ) {
    this.at = code.variable('at', text.address);
    this.end = code.variable('end', text.end);
    this.byte = code.variable('byte', i32(-1));
    const { at, end } = this;
    code.block('trimmed', (done) =>
      code.while('each_space', at.ltU(end), () => {
        done.jumpIf(memory.u8(end.sub(1)).value.ne(byteOf(' ')));
        end.set(end.sub(1));
      }),
    );
    this.advance(0);
    this.skipSpaces();
  }

  get isAtEnd(): I32 {
    return this.byte.lt(0);
  }

  is(character: string): I32 {
    return this.byte.eq(byteOf(character));
  }

  advance(bytes: I32 | number = 1): void {
    const { code, at, end, byte } = this;
    at.set(at.add(bytes));
    byte.set(i32(-1));
    code.when(at.ltU(end), () => byte.set(memory.u8(at).value));
  }

  skipSpaces(): void {
    this.code.while('each_space', this.is(' '), () => this.advance());
  }

  /** Passes a sign, if there is one, and tells whether it is a minus. */
  sign(): I32 {
    const isNegative = this.code.let('isNegative', this.is('-'));
    this.code.when(isNegative.or(this.is('+')), () => this.advance());
    return isNegative;
  }

  /** The byte so far on, or -1 past the end. */
  ahead(bytes: I32): I32 {
    const isInside = bytes.ltU(this.end.sub(this.at));
    return select(isInside, memory.u8(select(isInside, this.at.add(bytes), this.end.sub(1))).value, i32(-1));
  }

  /** Whether a stretch that is not empty is a word of up to eight characters, with its letters in any case. */
  spells(start: I32, end: I32, word: string): I32 {
    const caseBits = wordOf(word.replace(/./g, (each) => (/[a-z]/.test(each) ? ' ' : '\0')));
    const bytes = memory.i64(start).value.or(caseBits);
    const matches = bytes.and(2n ** BigInt(8 * word.length) - 1n).eq(wordOf(word));
    return end.sub(start).eq(word.length).and(matches);
  }

  restIs(word: string): I32 {
    return this.spells(this.at, this.end, word);
  }
}

/** Where a reader jumps if a text has no value for it. */
export type Exits = Record<keyof typeof REFUSAL, BranchLabel>;

/** A scanner for a value. White space other than spaces, at either end, makes its text unusual. */
export function scanValue(code: Code, text: Text, { invalid, unusual }: Exits): Scanner {
  const scanner = new Scanner(code, text);
  invalid.jumpIf(scanner.isAtEnd.or(scanner.end.sub(scanner.at).gtU(MAX_PARSED_LENGTH)));
  unusual.jumpIf(
    isVisibleAscii(scanner.byte)
      .and(isVisibleAscii(memory.u8(scanner.end.sub(1)).value))
      .not(),
  );
  return scanner;
}

/** Has `read` return from the function, or take one of the exits. If it does neither, the text is invalid. */
export function reading<Result>(site: Site, nothing: Result, read: (exits: Exits) => void): Result {
  const { code } = site;
  const reason = code.variable('reason', i32(REFUSAL.outOfRange));
  code.block('unusual', (unusual) => {
    code.block('out_of_range', (outOfRange) => {
      code.block('invalid', (invalid) => read({ unusual, outOfRange, invalid }));
      reason.set(i32(REFUSAL.invalid));
    });
    site.returnNull(memory.i32(site.constants, CAST.givesNull).value);
    site.decline(i32(1), reason);
  });
  site.decline(i32(1), REFUSAL.unusual);
  return nothing;
}
