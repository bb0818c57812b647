import { exactPowers, MAX_EXPONENT, powersForReading } from '../../ir/types/forms/powers-of-ten.ts';
import { aligned } from '../bytes.ts';
import { PARSING_KERNELS } from './binaries/parsing.ts';
import { type KernelInstance, KernelMemory } from './scratch.ts';

export const TAB = 0x09;
export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;
export const SPACE = 0x20;

/** Few enough that their bytes stay in the cache while one column after another is read. */
export const BATCH_RECORDS = 256;

/** The bytes in which `tokenise` finds all delimiters at once. It may write as many bounds beyond a record's own. */
export const CHUNK_BYTES = 64;

/** Where the kernels for text files have their data. Their positions count from `text`. */
export const TEXT = {
  /** The bytes of a dialect, or -1 for each that it lacks. */
  delimiter: 0,
  quote: 4,
  escaper: 8,
  padding: 12,
  /** Where `count_records` has stopped. */
  cut: 16,
  /** 1 if the text is taken for UTF-8. Otherwise a byte beyond ASCII has yet to show what it is. */
  isUtf8: 20,
  /** The greatest magnitude that an exact number may have, in 128 bits. */
  limit: 32,
  /** The powers of ten, as doubles. */
  powers: 64,
  /** The start and the end of one column's field in each record. */
  spans: 256,
  /** A byte for each of those fields, which is 1 if it is NULL. */
  nulls: 256 + 8 * BATCH_RECORDS,
  /** What the others hold: a double or a 128-bit integer for each, or the bounds of their copies, which lie end to end. */
  values: 256 + 9 * BATCH_RECORDS,
  /** The leading 64 bits of each power of ten, from `-MAX_EXPONENT` on. */
  significands: 256 + 25 * BATCH_RECORDS,
  text: 256 + 25 * BATCH_RECORDS + 16 * (MAX_EXPONENT + 1),
};

/** Stands for the start of a field that the kernels leave to JavaScript. */
export const DECLINED = -1;

/** Stands for the start of a field that is NULL. */
export const NULL_FIELD = -2;

/** Which empty fields are NULL, as a bit for bare ones and a bit for quoted ones. */
export const EMPTINESS = { bare: 1, quoted: 2 };

/**
 * The words that `tokenise` writes for a record: its number of fields, the place of its line end, the place behind
 * that, the lines that it takes, and where each field starts. A field ends one byte before the next one starts.
 */
export const RECORD = { width: 0, end: 1, next: 2, lines: 3, bounds: 4 };

/** What the record after a batch has for its `end`, if it is malformed. Its `width` is then the field at fault. */
export const FAULTS = { unclosedQuote: -1, textAfterQuote: -2 };

/**
 * The words that `match_object` has for each member of an object: the text that must come before its value, and where
 * that value then starts and ends. One more entry has the text behind the last value.
 */
export const MEMBER = { leadStart: 0, leadLength: 1, start: 2, end: 3, size: 4 };

/** Each parser takes the spans from `first` up to `count`, and returns how many of them are declined. */
export interface TextKernels {
  /** Counts up to `wanted` records that are followed by the start of another, and sets `cut` to that. */
  count_records(start: number, end: number, wanted: number): number;
  /** Describes up to `limit` whole records at the address `table`, `stride` bytes apart, and returns how many. */
  tokenise(start: number, end: number, isClosed: number, table: number, stride: number, limit: number): number;
  /** Returns the end of a JSON object, or {@link DECLINED} unless it fits the members at the address `table`. */
  match_object(start: number, end: number, table: number, members: number): number;
  /** Sets the spans to a column's fields without their quotes. It declines those that may mean NULL. */
  locate_fields(
    bounds: number,
    stride: number,
    count: number,
    nullLengths: number,
    nullStarts: number,
    emptiness: number,
  ): number;
  parse_integers(first: number, count: number, allowsZeros: number): number;
  parse_decimals(first: number, count: number, allowsZeros: number, point: number, scale: number): number;
  /** A double that this kernel cannot round for sure comes as NaN. */
  parse_floats(first: number, count: number, allowsZeros: number, point: number, isReal: number): number;
  parse_booleans(first: number, count: number, anyCase: number): number;
  parse_times(first: number, count: number): number;
  parse_dates(first: number, count: number, hasTime: number, hasZone: number): number;
  /** Copies the texts end to end to the address `out`. */
  copy_texts(first: number, count: number, escaper: number, isJson: number, maxLength: number, out: number): number;
}

/** Some text that the kernels can read. It holds until the next is staged. */
export interface StagedText extends KernelInstance<TextKernels> {
  /** The address of room for a copy of all the text. */
  readonly out: number;
  /** The address of the extra room that was asked for. */
  readonly extra: number;
}

const scratch = new KernelMemory<TextKernels>(PARSING_KERNELS);

const [POWERS_OF_TEN, SIGNIFICANDS] = [exactPowers(), powersForReading()];

/** Copies text to the kernels. Line feeds follow it, so that their scans need no bound. */
export function stageText(text: Uint8Array, extraBytes = 0): StagedText {
  const room = aligned(text.length + CHUNK_BYTES);
  const out = TEXT.text + room;
  const bench = scratch.reserve(out + room + extraBytes);
  bench.doubles.set(POWERS_OF_TEN, TEXT.powers / 8);
  bench.bytes.set(new Uint8Array(SIGNIFICANDS.buffer), TEXT.significands);
  bench.bytes.set(text, TEXT.text);
  bench.bytes.fill(LINE_FEED, TEXT.text + text.length, out);
  // The shape of a spread object does not outlive it, and the readers' optimised code would be lost with that.
  const { kernels, memory, bytes, words, doubles } = bench;
  return { kernels, memory, bytes, words, doubles, out, extra: out + room };
}
