import { SinterError } from '../../ir/errors.ts';
import type { ColumnReader } from '../text/column-reader.ts';
import type { TextFile } from '../text/encoding.ts';
import type { FieldBytes } from '../text/quick-parser.ts';
import { byteOf, type Dialect, unescaped } from './dialect.ts';
import { SPACE, type Tokeniser } from './tokeniser.ts';

/** Something wrong in a file, and where it is. */
export interface Fault {
  readonly code: SinterError['code'];
  readonly reason: string;
  /** The line on which the record starts, counted from 1. */
  readonly line: number;
  /** The position of the field in its record, counted from 0. */
  readonly field: number;
}

/** Hands one field of each record to its column. */
export class FieldReader {
  /** `nullTexts` are the fields that mean NULL unless they are quoted. */
  constructor(
    private readonly field: number,
    private readonly column: ColumnReader,
    private readonly file: TextFile,
    private readonly dialect: Dialect,
    private readonly nullTexts: readonly Uint8Array[],
  ) {
    column.escapeWith(byteOf(dialect.escape));
  }

  /** Reads the first `count` records of a batch, or as far as a fault. */
  read(source: FieldBytes, { bounds, stride, lines }: Tokeniser, count: number): Fault | undefined {
    const { field, column, dialect, nullTexts } = this;
    const { bytes } = source;
    const quote = byteOf(dialect.quote);
    const padding = dialect.isPadded ? SPACE : -1;
    const longestNull = Math.max(...nullTexts.map(({ length }) => length));
    let record = 0;
    try {
      for (let at = field; record < count; record++, at += stride) {
        let start = bounds[at];
        let end = bounds[at + 1] - 1;
        while (bytes[start] === padding) start++;
        const isQuoted = bytes[start] === quote && start < end;
        if (isQuoted) {
          start++;
          end--;
        } else if (end - start <= longestNull && this.isNull(bytes, start, end)) {
          column.add(null);
          continue;
        }
        if (column.quick?.add(source, start, end)) continue;
        const text = this.file.decode(bytes.subarray(start, end));
        column.addText(isQuoted ? unescaped(text, dialect) : text);
      }
      return undefined;
    } catch (error) {
      if (!(error instanceof SinterError)) throw error;
      return { code: error.code, reason: error.message, line: lines[record], field };
    }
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
