import { SinterError } from '../../../ir/errors.ts';
import { LINE_FEED, SPACE } from '../../kernels/text.ts';
import type { StreamWindow } from '../text/window.ts';

export const [QUOTE, BACKSLASH, COMMA, COLON, OPEN_OBJECT, CLOSE_OBJECT, OPEN_ARRAY, CLOSE_ARRAY] =
  new TextEncoder().encode('"\\,:{}[]');

/** Stands for a position when the value goes on beyond the input that has arrived. */
export const UNFINISHED = -1;

/** Far more than a table has columns. It only bounds the memory for one record's members. */
const MAX_KEYS = 2 ** 18;

/** 1 for each byte that ends a number or a word. */
const ENDS_WORD = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte <= SPACE || '",:{}[]'.includes(String.fromCharCode(byte))),
);

export const syntaxError = (reason: string): SinterError =>
  new SinterError('INVALID_FILE', `not valid JSON: ${reason}`);

/** Finds where JSON values start and end, without decoding them. `JSON.parse` would round long numbers. */
export class JsonScanner {
  /** For each member of the last object: the start and end of its key, then of its value, with their quotes. */
  readonly members: number[] = [];
  memberCount = 0;

  constructor(private readonly input: StreamWindow) {}

  /** The next position that holds no white space, or the end of the input. */
  skipSpace(from: number): number {
    const { bytes, end } = this.input;
    let at = from;
    for (; bytes[at] <= SPACE && at < end; at++) if (bytes[at] === LINE_FEED) this.input.line++;
    return at;
  }

  /** From the opening brace of an object to behind its closing one, listing its members. */
  scanObject(start: number): number {
    const { bytes, end } = this.input;
    const { members } = this;
    this.memberCount = 0;
    let at = this.skipSpace(start + 1);
    if (bytes[at] === CLOSE_OBJECT) return at + 1;
    for (let slot = 0; ; slot += 4) {
      if (bytes[at] !== QUOTE) return this.expected(at, 'a key in double quotes');
      members[slot] = at;
      at = this.skipString(at);
      if (at === UNFINISHED) return at;
      members[slot + 1] = at;
      at = this.skipSpace(at);
      if (bytes[at] !== COLON) return this.expected(at, '":"');
      at = this.skipSpace(at + 1);
      members[slot + 2] = at;
      at = this.skipValue(at);
      if (at === UNFINISHED) return at;
      members[slot + 3] = at;
      if (++this.memberCount > MAX_KEYS) throw new SinterError('LIMIT_EXCEEDED', `a record has over ${MAX_KEYS} keys`);
      at = this.skipSpace(at);
      if (bytes[at] === CLOSE_OBJECT) return at + 1;
      if (bytes[at] !== COMMA || at >= end) return this.expected(at, '"," or "}"');
      at = this.skipSpace(at + 1);
    }
  }

  /** From the start of a value to behind it. Only its brackets and quotes are checked. */
  skipValue(start: number): number {
    const { bytes, end, closed } = this.input;
    if (bytes[start] === QUOTE) return this.skipString(start);
    if (bytes[start] === OPEN_OBJECT || bytes[start] === OPEN_ARRAY) return this.skipNested(start);
    let at = start;
    while (ENDS_WORD[bytes[at]] === 0) at++;
    if (at === start) return this.expected(at, 'a value');
    return at < end || closed ? at : UNFINISHED;
  }

  private skipString(start: number): number {
    const { bytes, end } = this.input;
    for (let at = start + 1; at < end; at++) {
      const byte = bytes[at];
      if (byte === QUOTE) return at + 1;
      if (byte === BACKSLASH) at++;
      else if (byte === LINE_FEED) throw syntaxError('a string is not closed on its line');
    }
    return UNFINISHED;
  }

  private skipNested(start: number): number {
    const { bytes, end } = this.input;
    for (let at = start, depth = 0; at < end && at !== UNFINISHED; ) {
      const byte = bytes[at];
      at = byte === QUOTE ? this.skipString(at) : at + 1;
      if (byte === LINE_FEED) this.input.line++;
      else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) depth++;
      else if ((byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) && --depth === 0) return at;
    }
    return UNFINISHED;
  }

  /** Throws, unless what is wanted may still arrive. */
  expected(at: number, wanted: string): number {
    if (at >= this.input.end) return UNFINISHED;
    throw syntaxError(`expected ${wanted} but found ${JSON.stringify(String.fromCharCode(this.input.bytes[at]))}`);
  }
}
