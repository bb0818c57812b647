import { CARRIAGE_RETURN, type Dialect, LINE_FEED, QUOTE } from './dialect.ts';
import type { Fault } from './fault.ts';
import type { StreamWindow } from './window.ts';

/** Few enough that their bytes stay in the cache while one column after another is read. */
const BATCH_RECORDS = 256;

/** Stands for a position when the scan cannot go on: it needs more input, or has met a fault. */
const STOP = -1;

const isSpace = (byte: number): boolean => byte === 0x20 || byte === 0x09;

/**
 * Finds the fields of a batch of records. A record ends at LF, CRLF or CR. Field `f` of record `r` starts at
 * `bounds[r * stride + f]` and ends one byte before the next bound, its quotes included.
 */
export class Tokeniser {
  readonly stride: number;
  readonly bounds: Int32Array;
  /** The line on which each record starts. */
  readonly lines = new Float64Array(BATCH_RECORDS);
  /** The line of the next record. */
  line = 1;
  /** What is wrong with the record after the batch. */
  fault: Fault | undefined;
  private readonly input: StreamWindow;
  private readonly dialect: Dialect;
  private readonly fields: number;
  /** 1 for each byte that ends a bare field. */
  private readonly separators = new Uint8Array(256);
  /** Whether the first record had a delimiter after its last field, as those of `.tbl` files do. */
  private terminated: boolean | undefined;
  private quotedLines = 0;
  private count = 0;

  constructor(input: StreamWindow, dialect: Dialect, fields: number) {
    this.input = input;
    this.dialect = dialect;
    this.fields = fields;
    this.stride = fields + 1;
    this.bounds = new Int32Array(BATCH_RECORDS * this.stride);
    for (const byte of [dialect.delimiter, LINE_FEED, CARRIAGE_RETURN]) this.separators[byte] = 1;
  }

  /** Consumes up to `limit` whole records, and returns how many. */
  next(limit: number): number {
    const { input } = this;
    this.count = 0;
    while (this.count < Math.min(limit, BATCH_RECORDS) && input.size > 0) {
      const next = this.scanRecord(input.start);
      if (next === STOP) break;
      input.start = Math.min(next, input.end);
      this.line += 1 + this.quotedLines;
    }
    return this.count;
  }

  /** Returns where the next record starts. */
  private scanRecord(start: number): number {
    const { bounds, separators, fields, input } = this;
    const { bytes } = input;
    const { delimiter, quote } = this.dialect;
    const first = this.count * this.stride;
    let at = start;
    let found = 0;
    let byte = 0;
    this.quotedLines = 0;
    bounds[first] = start;
    do {
      byte = bytes[at++];
      if (byte === quote) {
        at = this.skipQuoted(at, found);
        if (at === STOP) return STOP;
        byte = bytes[at++];
      } else while (separators[byte] === 0) byte = bytes[at++];
      if (++found <= fields) bounds[first + found] = at;
    } while (byte === delimiter);
    // The next chunk may go on with this record, or bring the second half of a CRLF.
    if (at + Number(byte === CARRIAGE_RETURN) > input.end && !input.closed) return STOP;
    const isBlank = found === 1 && fields > 1 && bytes.subarray(start, at - 1).every(isSpace);
    if (!isBlank && !this.accept(found, at > start + 1 && bytes[at - 2] === delimiter)) return STOP;
    return byte === CARRIAGE_RETURN && bytes[at] === LINE_FEED ? at + 1 : at;
  }

  /** From behind an opening quote to behind its closing one. */
  private skipQuoted(start: number, field: number): number {
    const { bytes, end, closed } = this.input;
    const { quote } = this.dialect;
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      if (byte === quote) {
        if (bytes[++at] === quote) continue;
        return this.separators[bytes[at]] ? at : this.fail(field, 'text follows a closing quote');
      }
      if (byte === LINE_FEED || (byte === CARRIAGE_RETURN && bytes[at + 1] !== LINE_FEED)) this.quotedLines++;
    }
    return closed ? this.fail(field, 'a quote is never closed') : STOP;
  }

  /** Adds the scanned record to the batch if it has the right number of fields. */
  private accept(found: number, endsInDelimiter: boolean): boolean {
    const { fields } = this;
    this.terminated ??= endsInDelimiter && found > fields;
    // In CSV, one field too many in some records is the sign of a delimiter that should have been quoted.
    const mayDropLast = this.terminated || (found > fields && this.dialect.quote !== QUOTE);
    const given = endsInDelimiter && mayDropLast ? found - 1 : found;
    if (given === fields) this.lines[this.count++] = this.line;
    else {
      const delimiter = JSON.stringify(String.fromCharCode(this.dialect.delimiter));
      const expected = fields === 1 ? '1 field' : `${fields} fields`;
      this.fail(Math.min(given, fields), `expected ${expected} but found ${given}, with DELIMITER ${delimiter}`);
    }
    return given === fields;
  }

  private fail(field: number, reason: string): number {
    this.fault = { code: 'INVALID_FILE', reason, line: this.line, field };
    return STOP;
  }
}
