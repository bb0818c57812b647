import { CAST } from '../../../ir/functions/typing/text-casts.ts';
import type { Text } from '../../values/native.ts';
import type { BranchLabel, Code, Variable } from '../../wasm/code.ts';
import { type I32, i32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { select } from '../../wasm/value.ts';
import { byteOf } from '../characters.ts';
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

  /** The next bytes, up to four, with letters in lower case. There must be one. */
  peek(count: 3 | 4): I32 {
    const word = memory.i32(this.at).value.or(0x20202020);
    return select(this.end.sub(this.at).geU(count), count === 3 ? word.and(0xffffff) : word, i32(0));
  }
}

/** Has `read` return from the function, or jump to one of two places if the text is not as it expects. */
export function reading<Result>(site: Site, nothing: Result, read: (exits: Exits) => void): Result {
  const { code } = site;
  code.block('unusual', (unusual) => {
    code.block('invalid', (invalid) => read({ unusual, invalid }));
    site.returnNull(memory.i32(site.constants, CAST.givesNull).value);
  });
  site.decline();
  return nothing;
}

export interface Exits {
  /** For a text that the type's text form must look into. */
  readonly unusual: BranchLabel;
  /** For one that surely spells no value. */
  readonly invalid: BranchLabel;
}
