import { SinterError } from '../../../ir/errors.ts';
import type { PausingBuilder } from '../../internal/loading/pausing-builder.ts';
import { type Notify, placed } from '../files/faults.ts';
import type { SplitReader } from '../text/scan/split-reader.ts';
import type { TextFile } from '../text/text-file.ts';
import type { TextTable } from '../text/text-table.ts';
import { StreamWindow } from '../text/window.ts';
import type { JsonLayout } from './framing.ts';
import { JsonJudge } from './judge.ts';
import { ObjectMatcher } from './matcher.ts';
import { ObjectReader } from './objects.ts';
import { lastElementStart, lastLineStart } from './record-start.ts';
import { CLOSE_ARRAY, COMMA, JsonScanner, OPEN_ARRAY, OPEN_OBJECT, syntaxError, UNFINISHED } from './scanner.ts';

/** Where the scan stands: outside any array, or in one that holds the records. */
type ScanState = 'outside' | 'after bracket' | 'after record' | 'after comma';

/** What a reader knows of its file. */
export interface JsonState {
  readonly layout: JsonLayout;
  readonly place: ScanState;
  readonly keys: readonly string[];
}

/** Finds the records of a JSON file as they arrive, and reads them into a text table a batch at a time. */
export class JsonRecords implements SplitReader {
  readonly input: StreamWindow;
  readonly tallies = { arrays: 0, zeros: 0 };
  private readonly scanner: JsonScanner;
  private readonly rows: ObjectReader;
  private readonly judge: JsonJudge | undefined;
  /** The column for a record that is not read by its keys. */
  private readonly bareName: string;
  private place: ScanState = 'outside';

  constructor(
    private readonly file: TextFile,
    private readonly textTable: TextTable,
    private readonly layout: JsonLayout,
    private readonly notify: Notify,
    private readonly builder?: PausingBuilder,
  ) {
    const { records, columns, ignoreErrors } = textTable.options;
    const given = records === false ? (textTable.filled ?? columns) : undefined;
    this.bareName = given?.[0].name ?? (records === false ? 'json' : 'value');
    this.input = new StreamWindow(file.name);
    this.scanner = new JsonScanner(this.input);
    this.rows = new ObjectReader(file, this.input, textTable, notify);
    if (ignoreErrors) this.judge = new JsonJudge(file, this.input, textTable, layout.isLines, this.bareName);
  }

  /** A reader that goes on from another's state. */
  static from({ layout, place, keys }: JsonState, file: TextFile, textTable: TextTable): JsonRecords {
    const records = new JsonRecords(file, textTable, layout, () => {});
    records.place = place;
    records.rows.names = keys;
    return records;
  }

  /** The notice of dropped records names their lines, which only one reader of the whole file knows. */
  get state(): JsonState | undefined {
    return this.judge ? undefined : { layout: this.layout, place: this.place, keys: this.rows.names };
  }

  lastRecordStart(text: Uint8Array): number {
    return this.place === 'outside' ? lastLineStart(text) : lastElementStart(text, this.rows.firstKey);
  }

  feed(chunk: Uint8Array, closed: boolean): Promise<void> {
    const { input, builder } = this;
    return input.feed(chunk, closed, async () => {
      try {
        while (this.readUntil(() => builder?.isBehind ?? false)) await builder?.catchUp();
      } catch (error) {
        throw placed(input.place, error);
      }
    });
  }

  /** Tells what was assumed or dropped, once the file has been read. */
  report(): void {
    const dropped = this.judge?.rejects.describe('ignore_errors dropped', 'record');
    if (dropped) this.notify(`${this.file.name}: ${dropped}`);
    const { arrays, zeros } = this.tallies;
    if (zeros > 0)
      this.notify(
        `${this.file.name}: skipped ${zeros} zero byte${zeros > 1 ? 's' : ''} between records; is the file damaged?`,
      );
    if (arrays <= 1 || this.textTable.options.framing) return;
    const advice = "format = 'newline_delimited' makes a row of each array";
    this.notify(`${this.file.name}: the elements of ${arrays} arrays were taken for the rows; ${advice}`);
  }

  /** Tells whether it stopped before the window's records ran out. If it throws, the window is at the fault's line. */
  private readUntil(stops: () => boolean): boolean {
    const { input, rows } = this;
    const matcher = new ObjectMatcher(input, this.scanner);
    for (let isFull = true; isFull; ) {
      this.file.vouchFor(matcher.text);
      try {
        isFull = this.scanBatch(matcher, this.textTable.room);
      } catch (error) {
        // A bad value in an earlier record comes before a fault of syntax.
        if (error instanceof SinterError) rows.readBatch(matcher.text);
        throw error;
      }
      rows.readBatch(matcher.text);
      if (stops()) return true;
    }
    if (input.closed && (input.size > 0 || this.place !== 'outside')) throw syntaxError('the file ends too early');
    return false;
  }

  /** Tells whether the batch is full. */
  private scanBatch(matcher: ObjectMatcher, limit: number): boolean {
    const { input, rows } = this;
    for (;;) {
      const start = this.scanner.skipSpace(input.start);
      for (; input.start < start; input.start++) if (input.bytes[input.start] === 0) this.tallies.zeros++;
      if (input.size === 0 || rows.count === limit) return rows.count === limit;
      const next = this.afterPunctuation(input.bytes[input.start]);
      const end = next ? input.start + 1 : this.addRecord(matcher);
      if (end === UNFINISHED) return false;
      input.start = end;
      if (next === 'after bracket') this.tallies.arrays++;
      this.place = next ?? (this.place === 'outside' ? 'outside' : 'after record');
    }
  }

  /** The place that a byte leads to, if it belongs to the array around the records. */
  private afterPunctuation(byte: number): ScanState | undefined {
    const { place } = this;
    if (place === 'outside') return byte === OPEN_ARRAY && this.layout.opensArrays ? 'after bracket' : undefined;
    if (byte === CLOSE_ARRAY && place !== 'after comma') return 'outside';
    if (place !== 'after record') return undefined;
    if (byte !== COMMA) this.scanner.expected(this.input.start, '"," or "]"');
    return 'after comma';
  }

  /** Adds the next record to the batch, and returns its end. */
  private addRecord(matcher: ObjectMatcher): number {
    const { input, scanner, rows } = this;
    const { start, line } = input;
    const rejected = this.judge?.endOfReject();
    if (rejected !== undefined) return rejected;
    const { records } = this.textTable.options;
    const matched = matcher.match(start);
    const isObject = input.bytes[start] === OPEN_OBJECT && records !== false;
    const end = matched ?? (isObject ? matcher.scan(start) : scanner.skipValue(start));
    if (end === UNFINISHED) input.line = line;
    else if (matched) rows.addAlike(matcher.table);
    else if (isObject) rows.addObject(scanner);
    else if (records === true)
      throw new SinterError('INVALID_FILE', 'the record is no object, as records = true demands');
    else rows.addBareValue(this.bareName, start, end);
    return end;
  }
}
