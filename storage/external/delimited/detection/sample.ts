import { BATCH_RECORDS, LINE_FEED } from '../../../kernels/text.ts';
import { StreamWindow } from '../../text/window.ts';
import type { CsvDialect } from '../dialect.ts';
import { LenientScanner } from '../irregular/scanner.ts';

/** More than any table may have. */
const MAX_FIELDS = 1 << 14;

/** A record near the start of a file. */
export interface SampleRow {
  readonly line: number;
  /** Without their quotes and the spaces around them. */
  readonly cells: readonly string[];
  readonly startsQuoted: boolean;
  /** Its quotes break the rules of the dialect. */
  readonly isBroken: boolean;
}

/** The first records, but not the blank lines, and the lines that the skipped ones before them take. */
export interface SampledRecords {
  readonly rows: readonly SampleRow[];
  readonly skippedLines: number;
}

/** The start of a file, which can be split in any dialect. */
export class FileSample {
  constructor(
    private readonly bytes: Uint8Array,
    private readonly isWhole: boolean,
    private readonly skip: number,
  ) {}

  records(dialect: CsvDialect, decode: (bytes: Uint8Array) => string): SampledRecords {
    const input = new StreamWindow('the sample');
    input.append(this.bytes);
    input.closed = this.isWhole;
    const scanner = new LenientScanner(input, dialect);
    // A quote that the sample does not close would hide all the records behind it.
    const next = (): boolean => {
      if (scanner.next()) return true;
      input.closed = input.bytes.subarray(input.start, input.end).includes(LINE_FEED) && input.start < input.end / 2;
      const isFound = input.closed && scanner.next();
      input.closed = this.isWhole;
      return isFound;
    };
    let skip = this.skip;
    for (; skip > 0 && next(); input.line += scanner.lines) if (scanner.count > 0) skip--;
    const skippedLines = input.line - 1 + skip;
    const rows: SampleRow[] = [];
    for (; rows.length < BATCH_RECORDS && next(); input.line += scanner.lines) {
      const forms = scanner.forms.slice(0, Math.min(scanner.count, MAX_FIELDS));
      const cells = forms.map((_, field) => scanner.textOf(field, decode).trim());
      const isBroken = forms.includes('stray') || forms.includes('unclosed');
      if (cells.length > 1 || cells[0])
        rows.push({ line: input.line, cells, startsQuoted: forms[0] === 'quoted', isBroken });
    }
    return { rows, skippedLines };
  }
}
