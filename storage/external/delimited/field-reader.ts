import { SinterError } from '../../../ir/errors.ts';
import { familyOf } from '../../../ir/types.ts';
import { EMPTINESS, RECORD, SPACE } from '../../kernels/text.ts';
import type { ColumnReader } from '../text/column-reader.ts';
import type { TextFile } from '../text/text-file.ts';
import { byteOf, type CsvDialect, unescaped } from './dialect.ts';
import type { NullSpellings } from './null-spellings.ts';
import type { Tokeniser } from './tokeniser.ts';

/** Something wrong in a file, and where it is. */
export interface ParseFault {
  readonly code: SinterError['code'];
  readonly reason: string;
  /** The line on which the record starts, counted from 1. */
  readonly line: number;
  /** The position of the field in its record, counted from 0. */
  readonly field: number;
}

/** Hands one field of each record to its column. */
export class FieldReader {
  private readonly nullLengths: number;
  private readonly nullStarts: number;
  /** The fields that mean NULL, as they are written. */
  private readonly nullTexts: readonly Uint8Array[];

  constructor(
    private readonly field: number,
    private readonly column: ColumnReader,
    private readonly file: TextFile,
    private readonly dialect: CsvDialect,
    private readonly nulls: NullSpellings,
  ) {
    const written = (texts: readonly string[], quote: string) =>
      texts.map((text) => new TextEncoder().encode(quote + text + quote));
    this.nullTexts = [...written(nulls.bare, ''), ...written(nulls.quoted, dialect.quote)];
    const nullTexts = [...this.nullTexts, ...written(nulls.unlessText, dialect.quote)];
    column.escapeWith({ escaper: byteOf(dialect.escape), isJson: false });
    this.nullLengths = nullTexts.reduce((mask, text) => mask | (1 << text.length), 0);
    this.nullStarts = nullTexts.reduce((mask, text) => (text.length > 0 ? mask | (1 << text[0]) : mask), 0);
  }

  /** Reads the first `count` records of a batch, or as far as a fault. */
  read(bytes: Uint8Array, { text, table, stride, lines }: Tokeniser, count: number): ParseFault | undefined {
    const { field, nullLengths, nullStarts } = this;
    const first = RECORD.bounds + field;
    let record = 0;
    try {
      this.column.addFields({
        text,
        count,
        locate: () =>
          text.kernels.locate_fields(
            text.extra + 4 * first,
            4 * stride,
            count,
            nullLengths,
            nullStarts,
            this.emptiness,
          ),
        addSlowly: (row) => {
          record = row;
          this.add(bytes, table[first + row * stride], table[first + row * stride + 1] - 1);
        },
      });
      return undefined;
    } catch (error) {
      if (!(error instanceof SinterError)) throw error;
      return { code: error.code, reason: error.message, line: lines[record], field };
    }
  }

  /** Only text can be empty, and a quoted field is never one of the texts that mean NULL. */
  private get emptiness(): number {
    const isText = familyOf(this.column.guess.reading.type) === 'text';
    return isText
      ? EMPTINESS.bare * Number(this.nullTexts.some(({ length }) => length === 0))
      : EMPTINESS.bare | EMPTINESS.quoted;
  }

  private add(bytes: Uint8Array, from: number, end: number): void {
    const { column, dialect, file } = this;
    let start = from;
    while (dialect.isPadded && bytes[start] === SPACE) start++;
    if (this.isNull(bytes, start, end)) column.add(null);
    else if (start < end && bytes[start] === byteOf(dialect.quote)) {
      const text = unescaped(file.decode(bytes.subarray(start + 1, end - 1), true), dialect);
      column.addText(text, this.nulls.unlessText.includes(text));
    } else column.addText(file.decode(bytes.subarray(start, end)));
  }

  private isNull(bytes: Uint8Array, start: number, end: number): boolean {
    for (const word of this.nullTexts) {
      let same = 0;
      while (same < word.length && bytes[start + same] === word[same]) same++;
      if (same === word.length && same === end - start) return true;
    }
    return end < start;
  }
}
