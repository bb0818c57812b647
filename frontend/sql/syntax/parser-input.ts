import { SinterError } from '../../../ir/errors.ts';
import { isKeyword, nameOf, type Token, tokensOf } from './tokens.ts';

/** The parser cuts a name at 63 bytes, so that two long ones would become the same. */
const isTooLong = (name: string): boolean => name.length > 15 && new TextEncoder().encode(name).length > 63;

/**
 * A statement as PostgreSQL's parser can take it: each `?` is numbered, each long name has a stand-in, and each path
 * in FROM is a call.
 */
export class ParserInput {
  readonly text: string;
  readonly parameterCount: number;
  /** For each replacement, where it ends in `text`, and how far the original is ahead from there on. */
  readonly #shifts: { end: number; lead: number }[] = [];
  readonly #longNames = new Map<string, string>();
  #indexOfByte: Uint32Array | undefined;

  constructor(sql: string, paths: readonly Token[]) {
    let [text, copied, anonymous, numbered] = ['', 0, 0, 0];
    const replace = (token: Token, replacement: string): void => {
      text += sql.slice(copied, token.start) + replacement;
      copied = token.end;
      this.#shifts.push({ end: text.length, lead: copied - text.length });
    };
    const isCopy = /^COPY\b/i.test(sql);
    let previous: Token | undefined;
    for (const token of tokensOf(sql)) {
      const name = token.text.length > 15 ? nameOf(token) : undefined;
      const path = paths.find(({ end }) => end === token.end);
      if (path) replace(path, ` read_file(${path.text})`);
      else if (name && isTooLong(name)) replace(token, `"${this.#standIn(name)}"`);
      // The grammar keeps FORMAT JSON for the JSON functions, and so refuses it in COPY.
      else if (isKeyword(token, 'JSON') && isKeyword(previous, 'FORMAT') && isCopy) replace(token, '"json"');
      else if (token.text === '?') replace(token, `${/[\w$]/.test(sql[token.start - 1]) ? ' ' : ''}$${++anonymous} `);
      else if (token.text[0] === '$') numbered = Math.max(numbered, Number(token.text.slice(1)) || 0);
      previous = token;
    }
    if (anonymous > 0 && numbered > 0) {
      throw new SinterError('SYNTAX_ERROR', 'a statement cannot mix ? with numbered parameters such as $1');
    }
    this.text = text + sql.slice(copied);
    this.parameterCount = anonymous + numbered;
  }

  #standIn(name: string): string {
    const standIn = `\uffff${this.#longNames.size}`;
    this.#longNames.set(standIn, name);
    return standIn;
  }

  /** Puts the long names back into the parse tree. */
  restoreNames(tree: object): void {
    if (this.#longNames.size === 0 || 'A_Const' in tree) return;
    for (const [key, value] of Object.entries(tree)) {
      if (typeof value === 'object') this.restoreNames(value);
      else if (this.#longNames.has(value)) Object.assign(tree, { [key]: this.#longNames.get(value) });
    }
  }

  /** The index in the original statement of a node's location, which counts UTF-8 bytes. */
  indexOfLocation(location: number): number {
    this.#indexOfByte ??= indicesOfBytes(this.text);
    return this.#original(this.#indexOfByte[location]);
  }

  /** The index in the original statement of a syntax error's cursor, which counts code points. */
  indexOfCursor(cursor: number): number {
    let index = 0;
    for (let left = cursor; left > 0; left--) index += (this.text.codePointAt(index) ?? 0) > 0xffff ? 2 : 1;
    return this.#original(index);
  }

  #original(index: number): number {
    return index + (this.#shifts.findLast(({ end }) => end <= index)?.lead ?? 0);
  }
}

function indicesOfBytes(text: string): Uint32Array {
  const bytes = new TextEncoder().encode(text);
  const indices = new Uint32Array(bytes.length + 1);
  // A continuation byte adds nothing, and a character of four bytes takes two UTF-16 units.
  for (let at = 0; at < bytes.length; at++) {
    indices[at + 1] = indices[at] + (bytes[at] >= 0xf0 ? 2 : Number(bytes[at] >> 6 !== 0b10));
  }
  return indices;
}
