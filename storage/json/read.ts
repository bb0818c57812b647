import { SinterError } from '../../ir/errors.ts';
import { placed } from '../interchange/decoding.ts';
import { stageText } from '../kernels/text.ts';
import type { RecordFormat } from '../text/load.ts';
import { StreamWindow } from '../text/window.ts';
import { ObjectReader } from './objects.ts';
import { CLOSE_ARRAY, COMMA, JsonScanner, OPEN_ARRAY, OPEN_OBJECT, syntaxError, UNFINISHED } from './scanner.ts';

/** Where the scan stands: outside any array, or in one that holds the records. */
type Place = 'outside' | 'after bracket' | 'after record' | 'after comma';

/** Reads arrays of records, and records that follow each other as in JSON Lines. */
export const readJson: RecordFormat = async ({ file, chunks, sheet, builder, notify }) => {
  const input = new StreamWindow(file.name);
  const scanner = new JsonScanner(input);
  const rows = new ObjectReader(file, input, sheet, notify);
  let place: Place = 'outside';

  /** The place that a byte leads to, if it belongs to the array around the records. */
  const afterPunctuation = (byte: number): Place | undefined => {
    if (place === 'outside') return byte === OPEN_ARRAY ? 'after bracket' : undefined;
    if (byte === CLOSE_ARRAY && place !== 'after comma') return 'outside';
    if (place !== 'after record') return undefined;
    if (byte !== COMMA) scanner.expected(input.start, '"," or "]"');
    return 'after comma';
  };

  const readRecord = (): boolean => {
    const { start, line } = input;
    const isObject = input.bytes[start] === OPEN_OBJECT;
    const end = isObject ? scanner.scanObject(start) : scanner.skipValue(start);
    if (end === UNFINISHED) {
      input.line = line;
      return false;
    }
    if (isObject) rows.addObject(scanner);
    else rows.addBareValue(start, end);
    input.start = end;
    if (place !== 'outside') place = 'after record';
    return true;
  };

  /** Tells whether the batch is full. */
  const scanBatch = (limit: number): boolean => {
    for (;;) {
      input.start = scanner.skipSpace(input.start);
      if (input.size === 0 || rows.count === limit) return rows.count === limit;
      const next = afterPunctuation(input.bytes[input.start]);
      if (next) {
        place = next;
        input.start++;
      } else if (!readRecord()) return false;
    }
  };

  /** Tells whether it stopped for the builder to catch up. */
  const readBatches = (): boolean => {
    const text = stageText(input.bytes.subarray(0, input.end));
    file.vouchFor(text, input);
    for (let isFull = true; isFull; ) {
      try {
        isFull = scanBatch(sheet.room);
      } catch (error) {
        // A bad value in an earlier record comes before a fault of syntax.
        if (error instanceof SinterError) rows.readBatch(text);
        throw error;
      }
      rows.readBatch(text);
      if (builder?.isBehind) return true;
    }
    if (input.closed && (input.size > 0 || place !== 'outside')) throw syntaxError('the file ends too early');
    return false;
  };

  const drain = async (): Promise<void> => {
    try {
      while (readBatches()) await builder?.catchUp();
    } catch (error) {
      throw placed(input.place, error);
    }
  };
  for await (const chunk of chunks) await input.feed(chunk, false, drain);
  await input.feed(new Uint8Array(0), true, drain);
  return undefined;
};
