import { CARRIAGE_RETURN, LINE_FEED, RECORD, SPACE, TAB, TEXT } from '../../kernels/text.ts';
import { decodeText } from '../../utf8.ts';
import type { StreamWindow } from '../text/window.ts';
import { byteOf, type CsvDialect, escapeAdvice } from './dialect.ts';
import type { SyntaxFault, Tokeniser } from './tokeniser.ts';

/** What a reader tolerates. */
export interface Tolerance {
  /** A short record is filled up with NULLs. */
  readonly padsRecords: boolean;
  /** A record of empty fields is a row. If this is left open, only an empty line before a lone column's last value is. */
  readonly keepsEmptyRows: boolean | undefined;
}

/** Fills a batch with the records that are rows of the table, and stops at one with the wrong number of fields. */
export class RecordFilter {
  /** What is wrong with the record after the batch. */
  fault: (SyntaxFault & { readonly line: number }) | undefined;
  /** How many records of empty fields were dropped, and how many empty lines were taken for NULLs unasked. */
  readonly tallies = { emptyRows: 0, assumedNulls: 0 };
  /** Where the last value ends in the text that a tokeniser has. */
  private readonly valueEnds = new WeakMap<Tokeniser, number>();
  private readonly delimiter: number;
  /** How many delimiters follow the last field of the first record, as one does in `.tbl` files. */
  spare: number | undefined;

  constructor(
    private readonly input: StreamWindow,
    private readonly dialect: CsvDialect,
    private readonly fields: number,
    private readonly tolerance: Tolerance,
  ) {
    this.delimiter = byteOf(dialect.delimiter);
  }

  /** In a table of one column, a blank line may be a row. */
  get keepsBlankLines(): boolean {
    return this.tolerance.keepsEmptyRows !== false && this.fields <= 1;
  }

  /** Consumes up to `limit` rows, and returns how many. */
  next(tokeniser: Tokeniser, limit: number): number {
    const { table, stride, lines } = tokeniser;
    const bytes = tokeniser.text.bytes.subarray(TEXT.text);
    const { input } = this;
    const isOpen = this.fields === 1 && this.tolerance.keepsEmptyRows === undefined;
    let count = 0;
    for (let scanned = limit; count === 0 && scanned > 0 && !this.fault; ) {
      scanned = tokeniser.scan(limit);
      for (let record = 0; record < scanned && !this.fault; record++) {
        const start = table[record * stride + RECORD.bounds];
        const mayBeNull = isOpen && start === table[record * stride + RECORD.end];
        if (mayBeNull && start < this.endOfValues(tokeniser)) this.tallies.assumedNulls++;
        else if (mayBeNull && !input.closed) {
          // It waits in the window until a value follows, or the file ends.
          [input.start, input.line] = [start, lines[record]];
          return count;
        } else if (!this.accept(tokeniser, bytes, record)) continue;
        if (count < record) table.copyWithin(count * stride, record * stride, (record + 1) * stride);
        lines[count++] = lines[record];
      }
      this.fault ??= tokeniser.fault && { ...tokeniser.fault, line: input.line };
    }
    return count;
  }

  private endOfValues(tokeniser: Tokeniser): number {
    const { bytes, end } = this.input;
    const blanks = [LINE_FEED, CARRIAGE_RETURN, SPACE, TAB, this.delimiter];
    let at = this.valueEnds.get(tokeniser) ?? end;
    while (at > 0 && blanks.includes(bytes[at - 1])) at--;
    this.valueEnds.set(tokeniser, at);
    return at;
  }

  /** `bytes` is the kernels' copy of the text, which is in the cache. */
  private accept({ table, stride, lines }: Tokeniser, bytes: Uint8Array, record: number): boolean {
    const { fields, tolerance, delimiter } = this;
    const bounds = record * stride + RECORD.bounds;
    const found = table[record * stride + RECORD.width];
    const start = table[bounds];
    const end = table[record * stride + RECORD.end];
    if (this.isEmpty(bytes, start, end) && (!tolerance.keepsEmptyRows || (found === 1 && fields > 1))) {
      if (found > 1 || fields === 1) this.tallies.emptyRows++;
      return false;
    }
    let trailing = 0;
    while (trailing < found - fields && bytes[end - 1 - trailing] === delimiter) trailing++;
    this.spare ??= trailing;
    // In CSV, a field too many in only some records is the sign of a delimiter that should have been quoted.
    const given = found - (this.dialect.quote === '' ? Math.max(trailing, this.spare) : Math.min(trailing, this.spare));
    if (given === fields && trailing === found - fields) return true;
    if (given < fields && tolerance.padsRecords) {
      // Each missing field ends where it starts.
      for (let field = found + 1; field <= fields; field++) table[bounds + field] = end + 1;
      return true;
    }
    const count = given === fields ? found : given;
    const expected = `expected ${fields} field${fields === 1 ? '' : 's'} but found ${count}`;
    const advice = count < fields ? 'null_padding fills up short rows' : 'is a field with one in it not quoted?';
    const reason = `${expected}, with the delimiter ${JSON.stringify(this.dialect.writtenDelimiter ?? this.dialect.delimiter)}; ${advice}`;
    const hint = escapeAdvice(decodeText(bytes.subarray(start, end)), this.dialect);
    this.fault = { reason: reason + hint, field: Math.min(count, fields), line: lines[record] };
    return false;
  }

  private isEmpty(bytes: Uint8Array, start: number, end: number): boolean {
    let at = start;
    while (at < end && (bytes[at] === this.delimiter || bytes[at] === SPACE || bytes[at] === TAB)) at++;
    return at === end;
  }
}
