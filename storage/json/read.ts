import { SinterError } from '../../ir/errors.ts';
import type { RecordFormat } from '../text/load.ts';
import { StreamWindow } from '../text/window.ts';
import { ObjectReader } from './objects.ts';
import { CLOSE_ARRAY, COMMA, JsonScanner, OPEN_ARRAY, OPEN_OBJECT, syntaxError, UNFINISHED } from './scanner.ts';

/** Where the scan stands: outside any array, or in one that holds the records. */
type Place = 'outside' | 'after bracket' | 'after record' | 'after comma';

/** Reads arrays of records, and records that follow each other as in JSON Lines. */
export const readJson: RecordFormat = async (file, chunks, sheet, notify) => {
  const input = new StreamWindow();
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
    const { start } = input;
    const { line } = scanner;
    const isObject = input.bytes[start] === OPEN_OBJECT;
    const end = isObject ? scanner.scanObject(start) : scanner.skipValue(start);
    if (end === UNFINISHED) {
      scanner.line = line;
      return false;
    }
    if (isObject) rows.addObject(scanner);
    else rows.addBareValue(start, end);
    input.start = end;
    if (place !== 'outside') place = 'after record';
    return true;
  };

  const readBatch = (limit: number): number => {
    for (let count = 0; ; ) {
      input.start = scanner.skipSpace(input.start);
      if (input.size === 0 || count === limit) return count;
      const next = afterPunctuation(input.bytes[input.start]);
      if (next) {
        place = next;
        input.start++;
      } else if (readRecord()) count++;
      else return count;
    }
  };

  const where = () => `${file.name}, line ${scanner.line}`;
  const drain = (): void => {
    try {
      for (let count = readBatch(sheet.room); count > 0; count = readBatch(sheet.room)) sheet.endRows(count);
      if (input.closed && (input.size > 0 || place !== 'outside')) throw syntaxError('the file ends too early');
    } catch (error) {
      throw error instanceof SinterError ? new SinterError(error.code, `${where()}: ${error.message}`) : error;
    }
  };
  await input.consume(chunks, drain, where);
  return undefined;
};
