import { SinterError } from '../../../ir/errors.ts';
import { BATCH_RECORDS, DECLINED, NULL_FIELD, type StagedText, TEXT } from '../../kernels/text.ts';
import type { ColumnReader } from '../text/column-reader.ts';
import type { TextFile } from '../text/text-file.ts';
import type { StreamWindow } from '../text/window.ts';
import { BACKSLASH, QUOTE } from './scanner.ts';
import { addValue, isNull, readsWords } from './values.ts';

/** A key that fewer records have than this share of a batch is read from one of them to the next. */
const RARE_SHARE = 1 / 16;

/** Hands the values that one key has in a batch of records to their column. */
export class MemberReader {
  /** Where the value starts and ends in each record. One that lacks the key has the end 0. */
  private readonly starts = new Int32Array(BATCH_RECORDS);
  private readonly ends = new Int32Array(BATCH_RECORDS);
  /** The records that have the key. */
  private readonly rows = new Uint16Array(BATCH_RECORDS);
  private noted = 0;

  constructor(
    private readonly column: ColumnReader,
    private readonly file: TextFile,
    private readonly input: StreamWindow,
  ) {
    column.escapeWith({ escaper: BACKSLASH, isJson: true });
  }

  note(row: number, start: number, end: number): void {
    if (this.ends[row] !== 0) throw this.errorOf(new SinterError('INVALID_FILE', 'the object has this key twice'));
    this.starts[row] = start;
    this.ends[row] = end;
    this.rows[this.noted++] = row;
  }

  /** Reads the first `count` records of the batch, or as far as a fault. */
  read(
    text: StagedText,
    count: number,
    addMissing: (count: number) => void,
    isMissingNull: boolean,
  ): { row: number; error: SinterError } | undefined {
    const { column, file, input, starts, ends } = this;
    let reached = 0;
    const addSlowly = (row: number): void => {
      reached = row;
      if (ends[row] === 0) addMissing(1);
      else addValue(column, file, input.bytes, starts[row], ends[row]);
    };
    try {
      if (this.noted >= RARE_SHARE * count)
        column.addFields({
          text,
          count,
          locate: () => this.locate(text, count, isMissingNull ? NULL_FIELD : DECLINED),
          addSlowly,
        });
      else {
        for (let i = 0; reached < count; i++, reached++) {
          const row = i < this.noted ? this.rows[i] : count;
          addMissing(row - reached);
          if (row === count) break;
          addSlowly(row);
        }
      }
      return undefined;
    } catch (error) {
      if (!(error instanceof SinterError)) throw error;
      return { row: reached, error: ends[reached] === 0 ? error : this.errorOf(error) };
    } finally {
      ends.fill(0);
      this.noted = 0;
    }
  }

  /** A string is never a number or a truth value, and nothing else is of another type as it stands. */
  private locate({ words, bytes }: StagedText, count: number, missing: number): void {
    const { starts, ends } = this;
    const { guess } = this.column;
    const quotes = Number(!readsWords(guess.reading));
    // The guess has to hear of a string among nested values.
    const opener = typeof guess.shape === 'object' ? -1 : QUOTE;
    for (let row = 0, span = TEXT.spans / 4; row < count; row++, span += 2) {
      const start = starts[row];
      const end = ends[row];
      if (end === 0) words[span] = missing;
      else if (isNull(bytes, TEXT.text + start, TEXT.text + end)) words[span] = NULL_FIELD;
      else words[span] = Number(bytes[TEXT.text + start] === opener) === quotes ? start + quotes : DECLINED;
      words[span + 1] = end - quotes;
    }
  }

  private errorOf({ code, message }: SinterError): SinterError {
    return new SinterError(code, `column "${this.column.name}": ${message}`);
  }
}
