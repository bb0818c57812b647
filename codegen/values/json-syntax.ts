import { BACKSLASH, CLOSE_ARRAY, CLOSE_OBJECT, COLON, COMMA, OPEN_OBJECT, QUOTE, SPACE } from '../../ir/json/syntax.ts';
import type { BranchLabel, Code, Variable } from '../wasm/code.ts';
import { type I32, i32, i64 } from '../wasm/int.ts';
import { memory } from '../wasm/memory.ts';
import { routine } from '../wasm/module.ts';
import { select } from '../wasm/value.ts';

/** Sets the bit by which a square bracket differs from a brace. */
export const BRACE_BIT = 0x20;

export const [INVALID, VALID, TOO_DEEP] = [0, 1, 2];

/** One bit for each open container tells an object from an array. */
const MAX_DEPTH = 64;

const byteOf = (character: string): number => character.charCodeAt(0);

const isOneOf = (byte: I32, characters: string): I32 =>
  [...characters].map((character) => byte.eq(byteOf(character))).reduce((any, each) => any.or(each));

/** Reads tokens, and leaves by `invalid` at the first fault. */
class Tokeniser {
  /** The byte at `at`, or 0 at the end. */
  readonly byte: Variable<I32>;

  constructor(
    private readonly code: Code,
    readonly at: Variable<I32>,
    private readonly end: I32,
    private readonly invalid: BranchLabel,
  ) {
    this.byte = code.variable('byte', i32(0));
  }

  advance(by: I32 | number = 1): void {
    const { at, byte } = this;
    at.set(at.add(by));
    this.code.when(
      at.ltU(this.end),
      () => byte.set(memory.u8(at).value),
      () => byte.set(i32(0)),
    );
  }

  skipSpace(): void {
    const { code, byte } = this;
    code.when(byte.leU(SPACE), () => code.while('each_space', isOneOf(byte, ' \n\r\t'), () => this.advance()));
  }

  expect(condition: I32): void {
    this.invalid.jumpIf(condition.not());
  }

  string(): void {
    const { code, at, end, byte } = this;
    at.set(at.add(1));
    code.loop('each_vector', (again) => {
      this.expect(at.ltU(end));
      const bytes = code.let('bytes', memory.vec(8, at).value);
      const isControl = bytes.minU(code.lanes(8, [SPACE - 1])).eq(bytes);
      const [quotes, escapes] = [QUOTE, BACKSLASH].map((each) => bytes.eq(code.lanes(8, [each])));
      const stops = code.let('stops', quotes.or(escapes).or(isControl).bitmask());
      code.when(stops.not(), () => {
        at.set(at.add(16));
        again.jump();
      });
      this.advance(stops.trailingZeros());
      code.when(byte.ne(QUOTE), () => {
        this.escape();
        again.jump();
      });
    });
    this.advance();
  }

  private escape(): void {
    const { code, byte } = this;
    this.expect(byte.eq(BACKSLASH));
    this.advance();
    code.when(
      byte.eq(byteOf('u')),
      () =>
        code.for('digit', 0, 4, 1, () => {
          this.advance();
          this.expect(this.isDigit.or(byte.or(0x20).sub(byteOf('a')).ltU(6)));
        }),
      () => this.expect(isOneOf(byte, '"\\/bfnrt')),
    );
    this.advance();
  }

  key(): void {
    this.expect(this.byte.eq(QUOTE));
    this.string();
    this.skipSpace();
    this.expect(this.byte.eq(COLON));
    this.advance();
  }

  private get isDigit(): I32 {
    return this.byte.sub(byteOf('0')).ltU(10);
  }

  private digits(): void {
    this.expect(this.isDigit);
    this.code.while('each_digit', this.isDigit, () => this.advance());
  }

  private after(characters: string, then?: () => void, otherwise?: () => void): void {
    const pass = () => {
      this.advance();
      then?.();
    };
    this.code.when(isOneOf(this.byte, characters), pass, otherwise);
  }

  number(): void {
    this.after('-');
    this.after('0', undefined, () => this.digits());
    this.after('.', () => this.digits());
    this.after('eE', () => {
      this.after('+-');
      this.digits();
    });
  }

  word(): void {
    const { code, at, byte } = this;
    const spelled = (word: string) => [...word].reduceRight((all, each) => (all << 8) | byteOf(each), 0);
    const isFalse = code.let('isFalse', byte.eq(byteOf('f')));
    at.set(at.add(isFalse));
    this.expect(this.end.sub(at).geU(4));
    const letters = code.let('letters', memory.i32(at).value);
    this.expect(
      select(isFalse, letters.eq(spelled('alse')), letters.eq(spelled('true')).or(letters.eq(spelled('null')))),
    );
    this.advance(4);
  }
}

export const validateJson = routine('validate_json', ['from', 'end'], (code, [from, end]) => {
  code.block('invalid', (invalid) => {
    const tokens = new Tokeniser(code, code.variable('at', from), end, invalid);
    const { byte } = tokens;
    const [depth, objects] = [code.variable('depth', i32(0)), code.variable('objects', i64(0))];
    const isInObject = objects.to(32).and(1);
    const closer = select(isInObject, i32(CLOSE_OBJECT), i32(CLOSE_ARRAY));
    tokens.advance(0);
    code.loop('each_value', (nextValue) => {
      code.when(isInObject, () => {
        tokens.skipSpace();
        tokens.key();
      });
      tokens.skipSpace();
      code.block('read', (read) => {
        const on = (condition: I32, pass: () => void) =>
          code.when(condition, () => {
            pass();
            read.jump();
          });
        on(byte.eq(QUOTE), () => tokens.string());
        on(byte.leU(byteOf('9')), () => tokens.number());
        on(byte.or(BRACE_BIT).ne(OPEN_OBJECT), () => tokens.word());
        code.when(depth.eq(MAX_DEPTH), () => code.return(i32(TOO_DEEP)));
        depth.set(depth.add(1));
        objects.set(objects.shl(1).or(byte.eq(OPEN_OBJECT).to(64)));
        tokens.advance();
        tokens.skipSpace();
        nextValue.jumpIf(byte.ne(closer));
      });
      code.loop('each_closer', (again) => {
        tokens.skipSpace();
        code.when(depth.not(), () => code.return(tokens.at.eq(end)));
        code.when(byte.eq(COMMA), () => {
          tokens.advance();
          nextValue.jump();
        });
        tokens.expect(byte.eq(closer));
        depth.set(depth.sub(1));
        objects.set(objects.shrU(1));
        tokens.advance();
        again.jump();
      });
    });
  });
  return i32(INVALID);
});
