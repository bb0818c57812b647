import {
  BATCH_RECORDS,
  CARRIAGE_RETURN,
  CHUNK_BYTES,
  FAULTS,
  LINE_FEED,
  RECORD,
  SPACE,
  type StagedText,
  stageText,
  TEXT,
} from '../../kernels/text.ts';
import type { StreamWindow } from '../text/window.ts';
import { byteOf, type CsvDialect } from './dialect.ts';

/** What is wrong with the way in which a record is written. */
export interface SyntaxFault {
  readonly reason: string;
  /** Counted from 0. */
  readonly field: number;
}

const REASONS = new Map([
  [FAULTS.unclosedQuote, 'a quote is never closed'],
  [FAULTS.textAfterQuote, 'text follows a closing quote'],
]);

/** Copies delimited text to the kernels, and tells them its dialect. */
export function stageDelimited(text: Uint8Array, dialect: CsvDialect, extraBytes = 0): StagedText {
  const staged = stageText(text, extraBytes);
  staged.words[TEXT.delimiter / 4] = byteOf(dialect.delimiter);
  staged.words[TEXT.quote / 4] = byteOf(dialect.quote);
  staged.words[TEXT.escaper / 4] = byteOf(dialect.escape);
  staged.words[TEXT.padding / 4] = dialect.isPadded ? SPACE : -1;
  return staged;
}

/** Finds the fields in what a window now holds, a batch of records at a time. It serves until the window changes. */
export class Tokeniser {
  readonly text: StagedText;
  /** The words of a {@link RECORD} in `table`. Only the first `maxFields` fields have bounds, their quotes included. */
  readonly stride: number;
  readonly table: Int32Array;
  /** The line on which each record starts. */
  readonly lines = new Float64Array(BATCH_RECORDS);
  /** What is wrong with the record after the batch. */
  fault: SyntaxFault | undefined;

  constructor(
    private readonly input: StreamWindow,
    dialect: CsvDialect,
    maxFields: number,
    records = BATCH_RECORDS,
  ) {
    this.stride = RECORD.bounds + maxFields + 1;
    const tableBytes = 4 * (this.stride * (records + 1) + CHUNK_BYTES);
    this.text = stageDelimited(input.bytes.subarray(0, input.end), dialect, tableBytes);
    this.table = this.text.words.subarray(this.text.extra / 4);
  }

  /** Consumes as many whole records as have arrived, up to `limit`, and returns how many. */
  scan(limit: number): number {
    const { input, text, table, stride, lines } = this;
    const count = text.kernels.tokenise(input.start, input.end, Number(input.closed), text.extra, 4 * stride, limit);
    for (let record = 0; record < count; record++) {
      lines[record] = input.line;
      input.line += table[record * stride + RECORD.lines];
    }
    if (count > 0) input.start = table[(count - 1) * stride + RECORD.next];
    const reason = REASONS.get(table[count * stride + RECORD.end]);
    const advice =
      'the options quote and escape say how quotes are written, and strict_mode = false takes stray ones for text';
    this.fault = reason ? { reason: `${reason}; ${advice}`, field: table[count * stride + RECORD.width] } : undefined;
    return count;
  }

  /** Consumes a line whatever it holds, if a whole one has arrived. */
  skipLine(): boolean {
    const { bytes, start, end, closed } = this.input;
    let at = start;
    while (bytes[at] !== LINE_FEED && bytes[at] !== CARRIAGE_RETURN) at++;
    if (start === end || (at + Number(bytes[at] === CARRIAGE_RETURN) >= end && !closed)) return false;
    this.input.start = Math.min(end, bytes[at] === CARRIAGE_RETURN && bytes[at + 1] === LINE_FEED ? at + 2 : at + 1);
    this.input.line++;
    return true;
  }
}
