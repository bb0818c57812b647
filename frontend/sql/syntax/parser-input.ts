import { SinterError } from '../../../ir/errors.ts';
import type { Edit } from './shorthands.ts';
import { isKeyword, nameOf, type Token, tokensOf } from './tokens.ts';

/** The parser cuts a name at this many bytes, so that two long ones would become the same. */
export const MAX_NAME_BYTES = 63;

/** A name of this many characters fits, whatever they are. */
const SURELY_SHORT = Math.floor(MAX_NAME_BYTES / 4);

const isTooLong = (name: string): boolean => new TextEncoder().encode(name).length > MAX_NAME_BYTES;

/** A statement as PostgreSQL's parser can take it: edited, with each `?` numbered and a stand-in for each long name. */
export class ParserInput {
  readonly text: string;
  readonly parameterCount: number;
  /** For each edit, where it lies in `text`, and the part of the original that it replaced. */
  readonly #edited: { start: number; end: number; original: Edit }[] = [];
  readonly #longNames = new Map<string, string>();
  #indexOfByte: Uint32Array | undefined;

  constructor(sql: string, given: readonly Edit[]) {
    const edits = [...given];
    const replace = ({ start, end }: Token, text: string) => edits.push({ start, end, text });
    const isCopy = /^COPY\b/i.test(sql);
    let anonymous = 0;
    let numbered = 0;
    let previous: Token | undefined;
    for (const token of tokensOf(sql)) {
      const name = token.text.length > SURELY_SHORT ? nameOf(token) : undefined;
      if (name && isTooLong(name) && !given.some(({ start, end }) => start === token.start && end === token.end))
        replace(token, `"${this.#standIn(name)}"`);
      // The grammar keeps FORMAT JSON for the JSON functions, and so refuses it in COPY.
      else if (isKeyword(token, 'JSON') && isKeyword(previous, 'FORMAT') && isCopy) replace(token, '"json"');
      else if (token.text === '?') replace(token, `${/[\w$]/.test(sql[token.start - 1]) ? ' ' : ''}$${++anonymous} `);
      else if (token.text[0] === '$') numbered = Math.max(numbered, Number(token.text.slice(1)) || 0);
      previous = token;
    }
    if (anonymous > 0 && numbered > 0) {
      throw new SinterError('SYNTAX_ERROR', 'a statement cannot mix ? with numbered parameters such as $1');
    }
    this.text = this.#apply(sql, edits);
    this.parameterCount = anonymous + numbered;
  }

  #apply(sql: string, edits: readonly Edit[]): string {
    let text = '';
    let copied = 0;
    for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
      text += sql.slice(copied, edit.start) + edit.text;
      copied = edit.end;
      this.#edited.push({ start: text.length - edit.text.length, end: text.length, original: edit });
    }
    return text + sql.slice(copied);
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

  /** A place within an edit counts as the start of what that replaced. */
  #original(index: number): number {
    const latest = this.#edited.findLast(({ start }) => start <= index);
    if (!latest) return index;
    return index < latest.end ? latest.original.start : latest.original.end + index - latest.end;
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
