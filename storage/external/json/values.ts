import { excerpt } from '../../../ir/types/invalid.ts';
import { descriptionOf } from '../../../ir/types.ts';
import type { ColumnReader } from '../text/column-reader.ts';
import type { Reading } from '../text/inference/reading.ts';
import { AS_TEXT } from '../text/inference/readings.ts';
import type { TextFile } from '../text/text-file.ts';
import { compact, WORD } from './compact.ts';
import { OPEN_ARRAY, OPEN_OBJECT, QUOTE, syntaxError } from './scanner.ts';
import { widened } from './shape.ts';

const NULL_WORD = new TextEncoder().encode('null');

/** Whether a reading suits a number or a truth value. A string is never one, whatever it holds. */
export function readsWords({ type }: Reading): boolean {
  const { notation } = descriptionOf(type).text;
  return notation === 'number' || notation === 'boolean';
}

/** The value of some JSON. */
function parsed(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    throw syntaxError(excerpt(json));
  }
}

/** The text of a JSON string. */
export const stringOf = (json: string): string => (json.includes('\\') ? String(parsed(json)) : json.slice(1, -1));

export function isNull(bytes: Uint8Array, start: number, end: number): boolean {
  let same = 0;
  while (same < NULL_WORD.length && bytes[start + same] === NULL_WORD[same]) same++;
  return same === NULL_WORD.length && same === end - start;
}

/** Adds the JSON value that lies between two positions to its column. */
export function addValue(column: ColumnReader, file: TextFile, bytes: Uint8Array, start: number, end: number): void {
  if (isNull(bytes, start, end)) {
    column.add(null);
    return;
  }
  const { guess } = column;
  const first = bytes[start];
  const isNested = first === OPEN_OBJECT || first === OPEN_ARRAY;
  const json = file.decode(bytes.subarray(start, end));
  if (first !== QUOTE && !isNested && !WORD.test(json)) throw syntaxError(`${excerpt(json)} is no value`);
  const keepsQuotes = descriptionOf(guess.reading.type).text.notation === 'json';
  const text = first === QUOTE && !keepsQuotes ? stringOf(json) : isNested ? compact(json) : json;
  // Sinter itself writes the floats that JSON lacks as strings.
  const isWord = first === QUOTE ? /^(NaN|-?Infinity)$/.test(text) : !isNested;
  if (!guess.declared) {
    guess.shape = isNested ? widened(guess.shape, text) : 'mixed';
    guess.keep((reading) => reading === AS_TEXT || (readsWords(reading) === isWord && !reading.isGrouped));
    if (text.trim() === '') guess.keep((reading) => reading === AS_TEXT);
    column.follow();
  }
  column.addText(text);
}
