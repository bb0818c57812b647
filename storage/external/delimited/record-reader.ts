import { SinterError } from '../../../ir/errors.ts';
import type { PausingBuilder } from '../../internal/loading/pausing-builder.ts';
import type { SplitReader } from '../text/scan/split-reader.ts';
import type { TextFile } from '../text/text-file.ts';
import type { TextTable } from '../text/text-table.ts';
import { SLICE_BYTES, StreamWindow } from '../text/window.ts';
import type { DelimitedLayout } from './detection/layout.ts';
import { FieldReader, type ParseFault } from './field-reader.ts';
import { nullSpellingsOf } from './null-spellings.ts';
import { RecordFilter } from './record-filter.ts';
import { lastRecordStart } from './record-start.ts';
import { Tokeniser } from './tokeniser.ts';

/** What a reader knows of its file once the header is behind it. */
export interface DelimitedState {
  readonly layout: DelimitedLayout;
  readonly spare: number | undefined;
}

/** Reads delimited text into a text table, in batches: first it finds the fields, then it reads each column. */
export class RecordReader implements SplitReader {
  readonly input: StreamWindow;
  readonly filter: RecordFilter;
  /** The positions of the text table's columns that the file lacks. */
  readonly missing: readonly number[];
  private readonly fields: readonly FieldReader[];
  private awaitsHeader: boolean;

  /** `builder` is the one that the text table fills, unless it is spoiled. A sample has none. */
  constructor(
    readonly file: TextFile,
    readonly textTable: TextTable,
    readonly layout: DelimitedLayout,
    private readonly builder: PausingBuilder | undefined,
  ) {
    const { options, filled } = textTable;
    const { dialect, names } = layout;
    const readers = filled ?? names.map((name) => textTable.readerOf(name));
    const nulls = (field: number) => nullSpellingsOf(textTable, names[field], dialect);
    this.missing = [...textTable.readers.keys()].filter((position) => !readers.includes(textTable.readers[position]));
    this.fields = readers.flatMap((reader, i) => (reader ? new FieldReader(i, reader, file, dialect, nulls(i)) : []));
    this.input = new StreamWindow(file.name);
    this.filter = new RecordFilter(this.input, dialect, names.length, {
      padsRecords: options.nullPadding ?? false,
      keepsEmptyRows: options.keepEmptyRows ?? (filled ? true : undefined),
    });
    this.awaitsHeader = layout.hasHeader;
  }

  /** A reader that goes on from another's state. */
  static from({ layout, spare }: DelimitedState, file: TextFile, textTable: TextTable, builder?: PausingBuilder) {
    const reader = new RecordReader(file, textTable, { ...layout, skip: 0, hasHeader: false }, builder);
    reader.filter.spare = spare;
    return reader;
  }

  get state(): DelimitedState | undefined {
    const { layout, filter, input } = this;
    if (this.awaitsHeader || input.line <= layout.skip) return undefined;
    return { layout: { ...layout, skip: 0, hasHeader: false }, spare: filter.spare };
  }

  get tallies(): RecordFilter['tallies'] {
    return this.filter.tallies;
  }

  lastRecordStart(text: Uint8Array): number {
    return lastRecordStart(text, this.layout.dialect, this.layout.names.length + (this.filter.spare ?? 0));
  }

  /**
   * Reads the records that a chunk completes. With `closed`, it ends where a record does. `stops` is asked after each
   * batch, and leaves the rest in the window; the result tells whether it did.
   */
  async feed(chunk: Uint8Array, closed: boolean, stops = () => false): Promise<boolean> {
    let hasStopped = false;
    await this.input.feed(chunk, closed, async () => {
      while (!hasStopped && this.readUntil(() => this.builder?.isBehind || stops())) {
        await this.builder?.catchUp();
        hasStopped = stops();
      }
    });
    return hasStopped;
  }

  async feedInSlices(text: Uint8Array, closed: boolean): Promise<void> {
    for (let at = 0; at < text.length; at += SLICE_BYTES) {
      await this.feed(text.subarray(at, at + SLICE_BYTES), closed && at + SLICE_BYTES >= text.length);
      await this.builder?.catchUp();
    }
  }

  /** Tells whether it stopped before the window's records ran out. */
  private readUntil(stops: () => boolean): boolean {
    const tokeniser = new Tokeniser(this.input, this.layout.dialect, this.layout.names.length);
    if (this.passHeading(tokeniser)) while (this.readBatch(tokeniser)) if (stops()) return true;
    return false;
  }

  /** Tells whether the records come next. */
  private passHeading(tokeniser: Tokeniser): boolean {
    while (this.input.line <= this.layout.skip) if (!tokeniser.skipLine()) return false;
    if (!this.awaitsHeader) return true;
    this.awaitsHeader = tokeniser.scan(1) === 0;
    if (this.awaitsHeader && tokeniser.fault) {
      throw this.errorOf({ ...tokeniser.fault, code: 'INVALID_FILE', line: this.input.line });
    }
    return !this.awaitsHeader;
  }

  /** Tells whether there were any rows. */
  private readBatch(tokeniser: Tokeniser): boolean {
    const { textTable, filter, input } = this;
    this.file.vouchFor(tokeniser.text);
    const count = filter.next(tokeniser, textTable.room);
    const faults = this.fields.flatMap((field) => field.read(input.bytes, tokeniser, count) ?? []);
    if (filter.fault) faults.push({ ...filter.fault, code: 'INVALID_FILE' });
    if (faults.length > 0) throw this.errorOf(faults.sort((a, b) => a.line - b.line)[0]);
    for (const position of this.missing) textTable.addMissing(position, count);
    if (count > 0) textTable.endRows(count);
    return count > 0;
  }

  private errorOf({ code, reason, line, field }: ParseFault): SinterError {
    const { names } = this.layout;
    const name = field < names.length ? ` (${names[field]})` : '';
    return new SinterError(code, `${this.file.name}, line ${line}, column ${field + 1}${name}: ${reason}`);
  }
}
