import { BATCH_RECORDS } from '../text/column-reader.ts';
import { CARRIAGE_RETURN, LINE_FEED, type StreamWindow } from '../text/window.ts';
import { byteOf, type Dialect } from './dialect.ts';

/** Stands for a position when the scan cannot go on: it needs more input, or has met a fault. */
const STOP = -1;

export const SPACE = 0x20;

/** What is wrong with the way in which a record is written. */
export interface SyntaxFault {
  readonly reason: string;
  /** Counted from 0. */
  readonly field: number;
}

/**
 * Finds the fields of a batch of records. A record ends at LF, CRLF or CR. Field `f` of record `r` starts at
 * `bounds[r * stride + f]` and ends one byte before the next bound, its quotes included.
 */
export class Tokeniser {
  readonly stride: number;
  readonly bounds: Int32Array;
  /** The line on which each record starts. */
  readonly lines = new Float64Array(BATCH_RECORDS);
  /** How many fields each record has. Only those that fit the stride have bounds. */
  readonly widths = new Int32Array(BATCH_RECORDS);
  /** Where each record's line end is. */
  readonly ends = new Int32Array(BATCH_RECORDS);
  /** The line of the next record. */
  line = 1;
  /** What is wrong with the record after the batch. */
  fault: SyntaxFault | undefined;
  private readonly delimiter: number;
  private readonly quote: number;
  private readonly escaper: number;
  private readonly padding: number;
  /** 1 for each byte that ends a bare field. */
  private readonly separators = new Uint8Array(256);
  private quotedLines = 0;

  constructor(
    private readonly input: StreamWindow,
    dialect: Dialect,
    private readonly maxFields: number,
    records = BATCH_RECORDS,
  ) {
    this.delimiter = byteOf(dialect.delimiter);
    this.quote = byteOf(dialect.quote);
    this.escaper = byteOf(dialect.escape);
    this.padding = dialect.isPadded ? SPACE : -1;
    this.stride = maxFields + 1;
    this.bounds = new Int32Array(records * this.stride);
    for (const byte of [this.delimiter, LINE_FEED, CARRIAGE_RETURN]) if (byte >= 0) this.separators[byte] = 1;
  }

  /** Consumes a record into the given place in the batch, if a whole one has arrived. */
  scan(record: number): boolean {
    const { bounds, separators, maxFields, input, delimiter, quote, padding } = this;
    if (input.size === 0) return false;
    const { bytes } = input;
    const first = record * this.stride;
    let at = input.start;
    let found = 0;
    let byte = 0;
    this.quotedLines = 0;
    bounds[first] = at;
    do {
      byte = bytes[at++];
      while (byte === padding) byte = bytes[at++];
      if (byte === quote) {
        at = this.skipQuoted(at, found);
        if (at === STOP) return false;
        byte = bytes[at++];
      } else while (separators[byte] === 0) byte = bytes[at++];
      if (++found <= maxFields) bounds[first + found] = at;
    } while (byte === delimiter);
    // The next chunk may go on with this record, or bring the second half of a CRLF.
    if (at + Number(byte === CARRIAGE_RETURN) > input.end && !input.closed) return false;
    this.widths[record] = found;
    this.ends[record] = at - 1;
    this.lines[record] = this.line;
    this.line += 1 + this.quotedLines;
    input.start = Math.min(byte === CARRIAGE_RETURN && bytes[at] === LINE_FEED ? at + 1 : at, input.end);
    return true;
  }

  /** Consumes a line whatever it holds, if a whole one has arrived. */
  skipLine(): boolean {
    const { bytes, start, end, closed } = this.input;
    let at = start;
    while (bytes[at] !== LINE_FEED && bytes[at] !== CARRIAGE_RETURN) at++;
    if (start === end || (at + Number(bytes[at] === CARRIAGE_RETURN) >= end && !closed)) return false;
    this.input.start = Math.min(end, bytes[at] === CARRIAGE_RETURN && bytes[at + 1] === LINE_FEED ? at + 2 : at + 1);
    this.line++;
    return true;
  }

  /** From behind an opening quote to behind its closing one. */
  private skipQuoted(start: number, field: number): number {
    const { bytes, end, closed } = this.input;
    const { quote, escaper } = this;
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      if (byte === escaper && (bytes[at + 1] === quote || bytes[at + 1] === escaper)) at++;
      else if (byte === quote) {
        return this.separators[bytes[at + 1]] ? at + 1 : this.fail(field, 'text follows a closing quote');
      } else if (byte === LINE_FEED || (byte === CARRIAGE_RETURN && bytes[at + 1] !== LINE_FEED)) this.quotedLines++;
    }
    return closed ? this.fail(field, 'a quote is never closed') : STOP;
  }

  private fail(field: number, reason: string): number {
    this.fault = { reason: `${reason}; the options quote and escape say how quotes are written`, field };
    return STOP;
  }
}
