import { CARRIAGE_RETURN, LINE_FEED, SPACE } from '../../../kernels/text.ts';
import type { StreamWindow } from '../../text/window.ts';
import { byteOf, type CsvDialect, unescaped } from '../dialect.ts';

/** A quote that is still open so much later is never closed. A window holds a little more. */
const MAX_QUOTED_BYTES = 60 * 2 ** 20;

/**
 * How a field is written. A `stray` one has text after its closing quote, as `"ROSA" FUELS` has. An `escaped` one has
 * no quotes, but escapes.
 */
export type FieldForm = 'bare' | 'quoted' | 'escaped' | 'stray' | 'unclosed';

/**
 * Finds the fields of one record after another, byte by byte. It is slower than the kernels, but knows every dialect,
 * and makes a record of any text.
 */
export class LenientScanner {
  /** The fields of the last record, with their quotes. A line that is all comment has none. */
  count = 0;
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  readonly forms: FieldForm[] = [];
  /** Where the last record starts. The window starts behind its line end. */
  start = 0;
  private readonly delimiter: Uint8Array;
  private readonly comment: Uint8Array;
  private readonly quote: number;
  private readonly escaper: number;
  /** 1 for each byte at which a bare field may end. */
  private readonly stops = new Uint8Array(256);

  /** Quotes around a line end and `maxEnclosed` delimiters are taken for two that have nothing to do with each other. */
  constructor(
    private readonly input: StreamWindow,
    private readonly dialect: CsvDialect,
    private readonly maxEnclosed = Infinity,
  ) {
    [this.delimiter, this.comment] = [dialect.delimiter, dialect.comment].map((mark) => new TextEncoder().encode(mark));
    [this.quote, this.escaper] = [byteOf(dialect.quote), byteOf(dialect.escape)];
    const stops = [LINE_FEED, CARRIAGE_RETURN, this.delimiter[0], this.comment[0], dialect.escapesAll && this.escaper];
    for (const stop of stops) if (typeof stop === 'number') this.stops[stop] = 1;
  }

  /** Consumes a record, if a whole one has arrived. */
  next(): boolean {
    const { input, delimiter, comment } = this;
    const { bytes, start, end, closed } = input;
    if (start === end) return false;
    [this.start, this.count] = [start, 0];
    let at = this.pastSpaces(start);
    if (!this.has(comment, at)) {
      for (at = this.scanField(start); this.has(delimiter, at); ) at = this.scanField(at + delimiter.length);
    }
    while (at < end && !this.endsLine(at)) at++;
    const isReturn = bytes[at] === CARRIAGE_RETURN;
    if (at + Number(isReturn) >= end && !closed) return false;
    input.start = Math.min(end, at + (isReturn && bytes[at + 1] === LINE_FEED ? 2 : 1));
    return true;
  }

  /** The line ends in the last record, its own too. */
  get lines(): number {
    const { bytes, start: end } = this.input;
    let lines = 0;
    for (let at = this.start; at < end; at++) {
      if (bytes[at] === LINE_FEED || (bytes[at] === CARRIAGE_RETURN && (at + 1 === end || bytes[at + 1] !== LINE_FEED)))
        lines++;
    }
    return lines;
  }

  /** Where a field's text lies. Stray quotes belong to it, but for a pair around all of it, as in `"a 5" pipe"`. */
  textBounds(field: number): [number, number] {
    const [start, end, form] = [this.starts[field], this.ends[field], this.forms[field]];
    const isEnclosed = form === 'quoted' || (form === 'stray' && isQuotedWhole(this.input.bytes.subarray(start, end)));
    return isEnclosed ? [start + 1, end - 1] : [start, end];
  }

  textOf(field: number, decode: (bytes: Uint8Array) => string): string {
    const text = decode(this.input.bytes.subarray(...this.textBounds(field)));
    return this.forms[field] === 'quoted' || this.forms[field] === 'escaped' ? unescaped(text, this.dialect) : text;
  }

  /** Returns the end of the field, or that of the window if it has yet to arrive. */
  private scanField(from: number): number {
    const { bytes, end, closed } = this.input;
    const start = this.dialect.isPadded ? this.pastSpaces(from) : from;
    const field = this.count++;
    this.starts[field] = start;
    this.forms[field] = 'bare';
    let at = start;
    if (bytes[start] === this.quote) {
      at = this.pastQuoted(start);
      if (at > end && !closed && end - start < MAX_QUOTED_BYTES) return end;
      const behind = this.has(this.delimiter, at) ? at : this.pastSpaces(at);
      const endsHere = this.endsLine(behind) || this.has(this.delimiter, behind) || this.has(this.comment, behind);
      const enclosed = endsHere && this.maxEnclosed === Infinity ? undefined : bytes.subarray(start, at);
      if (at > end || (enclosed?.includes(LINE_FEED) && (!endsHere || this.holdsRecord(enclosed)))) {
        [at, this.forms[field]] = [start, 'unclosed'];
      } else if (endsHere) {
        [this.ends[field], this.forms[field]] = [at, 'quoted'];
        return behind;
      } else this.forms[field] = 'stray';
    }
    this.ends[field] = this.pastBare(at, field);
    return this.ends[field];
  }

  private pastBare(from: number, field: number): number {
    const { bytes, end } = this.input;
    for (let at = from; ; at++) {
      while (this.stops[bytes[at]] === 0) at++;
      if (at >= end || this.endsLine(at) || this.has(this.delimiter, at) || this.has(this.comment, at)) return at;
      if (!this.dialect.escapesAll || at + 1 === end) continue;
      // MySQL's NULL stays as it is written.
      const isNull = at === from && bytes[at + 1] === 0x4e && this.stops[bytes[at + 2]] === 1;
      if (bytes[at] !== this.escaper && bytes[at] !== CARRIAGE_RETURN) continue;
      if (!isNull && this.forms[field] === 'bare') this.forms[field] = 'escaped';
      if (bytes[at] === this.escaper) at++;
    }
  }

  /** The place behind the closing quote, or one beyond the window. */
  private pastQuoted(start: number): number {
    const { quote, escaper } = this;
    const { bytes, end } = this.input;
    for (let at = start + 1; at < end; at++) {
      if (bytes[at] === escaper && (bytes[at + 1] === quote || bytes[at + 1] === escaper)) at++;
      else if (bytes[at] === quote) return at + 1;
    }
    return end + 1;
  }

  private holdsRecord(enclosed: Uint8Array): boolean {
    return enclosed.filter((byte) => byte === this.delimiter[0]).length >= this.maxEnclosed;
  }

  private pastSpaces(from: number): number {
    let at = from;
    while (this.input.bytes[at] === SPACE) at++;
    return at;
  }

  /** MySQL escapes the line feeds in a text, but not its carriage returns. */
  private endsLine(at: number): boolean {
    const { bytes } = this.input;
    if (bytes[at] !== CARRIAGE_RETURN) return bytes[at] === LINE_FEED;
    return !this.dialect.escapesAll || bytes[at + 1] === LINE_FEED;
  }

  private has(mark: Uint8Array, at: number): boolean {
    const { bytes, end } = this.input;
    let same = 0;
    while (same < mark.length && bytes[at + same] === mark[same]) same++;
    return same === mark.length && same > 0 && at + same <= end;
  }
}

/** Tells `"say "hi" twice"`, whose second quote opens, from `"Tom" and "Jerry"`. */
function isQuotedWhole(field: Uint8Array): boolean {
  const [quote] = field;
  const isPaired = field.filter((byte) => byte === quote).length % 2 === 0;
  return field.at(-1) === quote && (!isPaired || field[field.indexOf(quote, 1) - 1] === SPACE);
}
