import { BATCH_RECORDS, RECORD } from '../../kernels/text.ts';
import { StreamWindow } from '../text/window.ts';
import { type CsvDialect, unescaped } from './dialect.ts';
import { Tokeniser } from './tokeniser.ts';

/** More than any table may have. */
const MAX_FIELDS = 1 << 14;

/** A record near the start of a file. */
export interface SampleRow {
  readonly line: number;
  /** Without their quotes and the spaces around them. */
  readonly cells: readonly string[];
  /** Its quotes break the rules of the dialect, so that it has no cells. */
  readonly isBroken: boolean;
}

/** The start of a file, which can be split in any dialect. */
export class FileSample {
  constructor(
    private readonly bytes: Uint8Array,
    private readonly isWhole: boolean,
    private readonly skip: number,
  ) {}

  /** The first records, but not the blank lines. */
  rows(dialect: CsvDialect, decode: (bytes: Uint8Array) => string): SampleRow[] {
    const input = new StreamWindow('the sample');
    input.append(this.bytes);
    input.closed = this.isWhole;
    const tokeniser = new Tokeniser(input, dialect, MAX_FIELDS, 1);
    while (input.line <= this.skip && tokeniser.skipLine());
    const { table } = tokeniser;
    const bounds = table.subarray(RECORD.bounds);
    const cellAt = (field: number): string => {
      const written = decode(input.bytes.subarray(bounds[field], bounds[field + 1] - 1));
      const text = dialect.isPadded ? written.trimStart() : written;
      return (dialect.quote && text.startsWith(dialect.quote) ? unescaped(text.slice(1, -1), dialect) : text).trim();
    };
    const rows: SampleRow[] = [];
    while (rows.length < BATCH_RECORDS) {
      const { line } = input;
      if (tokeniser.scan(1) > 0) {
        const cells = Array.from({ length: Math.min(table[RECORD.width], MAX_FIELDS) }, (_, field) => cellAt(field));
        if (cells.length > 1 || cells[0] !== '') rows.push({ line, cells, isBroken: false });
      } else if (tokeniser.fault && tokeniser.skipLine()) rows.push({ line, cells: [], isBroken: true });
      else break;
    }
    return rows;
  }
}
