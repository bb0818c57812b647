import type { Node } from 'libpg-query';
import { applyLifts, type Lift } from './desugaring/lifting.ts';
import type { Piece } from './desugaring/token-tree.ts';
import { nameOf } from './tokens.ts';

/** The parser cuts a name at this many bytes, so that two long ones would become the same. */
export const MAX_NAME_BYTES = 63;

/** A name of this many characters fits, whatever they are. */
const SURELY_SHORT = Math.floor(MAX_NAME_BYTES / 4);

const bytesIn = (text: string): number => new TextEncoder().encode(text).length;

/** A part of the parser's text: a stretch of the statement as it was written, or else one new token. */
interface Span {
  readonly start: number;
  end: number;
  readonly made?: Piece;
  /** Where it begins in the parser's text. */
  index: number;
}

/** Tokens as text for PostgreSQL's parser, with a source map back to the statement. */
export class ParserInput {
  readonly text: string;
  readonly #spans: Span[] = [];
  readonly #lifts = new Map<number, Lift>();
  readonly #longNames = new Map<string, string>();
  #standInPrefix: string | undefined;
  #indexOfByte: Uint32Array | undefined;

  constructor(
    private readonly sql: string,
    pieces: Iterable<Piece>,
  ) {
    let following: number | undefined;
    for (const given of pieces) {
      const piece = this.#shortened(given);
      const { start, end, ordinal } = piece;
      if (ordinal !== undefined && ordinal === following) this.#spans[this.#spans.length - 1].end = end;
      else this.#spans.push({ start, end, made: ordinal === undefined ? piece : undefined, index: 0 });
      following = ordinal === undefined ? undefined : ordinal + 1;
    }
    this.text = this.#print();
  }

  #print(): string {
    const hasLifts = this.#spans.some(({ made }) => made?.lift);
    let [index, location] = [0, 0];
    const texts = this.#spans.map((span) => {
      const text = span.made?.text ?? this.sql.slice(span.start, span.end);
      if (span.made?.lift) this.#lifts.set(location, span.made.lift);
      span.index = index;
      index += text.length + 1;
      if (hasLifts) location += bytesIn(text) + 1;
      return text;
    });
    return texts.join(' ');
  }

  /** A long name gets a short stand-in that occurs nowhere in the statement. */
  #shortened(piece: Piece): Piece {
    const name = piece.text.length > SURELY_SHORT ? nameOf(piece) : undefined;
    if (!name || bytesIn(name) <= MAX_NAME_BYTES) return piece;
    for (let n = 0; this.#standInPrefix === undefined; n++)
      if (!this.sql.toLowerCase().includes(`long${n}_`)) this.#standInPrefix = `long${n}_`;
    const standIn = `${this.#standInPrefix}${this.#longNames.size}`;
    this.#longNames.set(standIn, name);
    return { ...piece, text: standIn, ordinal: undefined };
  }

  /** Makes the parser's tree into that of the statement as it was written. */
  restore(tree: Node): void {
    if (this.#longNames.size > 0) this.#restoreNames(tree);
    applyLifts(tree, this.#lifts);
  }

  #restoreNames(tree: object): void {
    if ('A_Const' in tree) return;
    for (const [key, value] of Object.entries(tree)) {
      if (typeof value === 'object') this.#restoreNames(value);
      else if (this.#longNames.has(value)) Object.assign(tree, { [key]: this.#longNames.get(value) });
    }
  }

  /** The index in the original statement of a node's location, which counts UTF-8 bytes. */
  indexOfLocation(location: number): number {
    this.#indexOfByte ??= indicesOfBytes(this.text);
    return this.#placeOf(this.#indexOfByte[location]).index;
  }

  /** A syntax error in the user's own words. The parser's cursor counts code points. */
  complaint(message: string, cursor: number): { message: string; index: number } {
    let at = 0;
    for (let left = cursor; left > 0; left--) at += (this.text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1;
    const { index, made } = this.#placeOf(at);
    if (!made) return { message, index };
    return { message: message.replace(/(?<= near ").*(?="$)/s, () => this.sql.slice(made.start, made.end)), index };
  }

  #placeOf(at: number): { index: number; made?: Piece } {
    const span = this.#spans.findLast(({ index }) => index <= at);
    if (!span || at >= this.text.length) return { index: this.sql.length };
    return { index: span.made ? span.start : span.start + at - span.index, made: span.made };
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
