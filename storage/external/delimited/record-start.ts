import { BATCH_RECORDS, LINE_FEED, RECORD } from '../../kernels/text.ts';
import { StreamWindow } from '../text/window.ts';
import type { CsvDialect } from './dialect.ts';
import { Tokeniser } from './tokeniser.ts';

/** So many lines are tried, among the last so many bytes. */
const [MAX_LINES, MAX_BYTES] = [BATCH_RECORDS / 2, 2 ** 16];

/**
 * Guesses where the last record of some text starts, since a line may end within quotes. It goes back line by line, until
 * what follows reads as records of the right width. It gives 0 if no line ends there.
 */
export function lastRecordStart(text: Uint8Array, dialect: CsvDialect, width: number): number {
  const last = text.lastIndexOf(LINE_FEED) + 1;
  if (dialect.quote === '') return last;
  let start = last;
  for (let tried = 0; tried < MAX_LINES && start > 1; tried++) {
    start = text.lastIndexOf(LINE_FEED, start - 2) + 1;
    if (last - start > MAX_BYTES) break;
    const length = lengthOfRecords(text.subarray(start, last), dialect, width);
    if (length > 0) return start + length;
  }
  return last;
}

/** The bytes of the whole records that some text begins with, or 0 if any of them is amiss. */
function lengthOfRecords(text: Uint8Array, dialect: CsvDialect, width: number): number {
  const input = new StreamWindow('the text');
  input.append(new Uint8Array(text));
  const first = input.start;
  const tokeniser = new Tokeniser(input, dialect, 0);
  const count = tokeniser.scan(MAX_LINES);
  const { table, stride, fault } = tokeniser;
  for (let record = 0; record < count; record++) if (table[record * stride + RECORD.width] !== width) return 0;
  return fault ? 0 : input.start - first;
}
