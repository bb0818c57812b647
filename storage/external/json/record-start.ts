import { startsWith } from '../../bytes.ts';
import { LINE_FEED, SPACE } from '../../kernels/text.ts';
import { CLOSE_OBJECT, COMMA, OPEN_OBJECT } from './scanner.ts';

// Guesses at where the last record of some text starts. Each gives 0 if it finds no such place.

/** Where a record takes several lines, those after its first are indented, or close it. */
export function lastLineStart(text: Uint8Array): number {
  for (let end = text.length - 2; end >= 0; end--) {
    end = text.lastIndexOf(LINE_FEED, end);
    if (end >= 0 && text[end + 1] > SPACE && text[end + 1] !== CLOSE_OBJECT) return end + 1;
  }
  return 0;
}

/** An object that follows a comma is taken for a record if it starts with the same key as an earlier one. */
export function lastElementStart(text: Uint8Array, key: Uint8Array = new Uint8Array(0)): number {
  const pastSpace = (from: number, step: number): number => {
    let at = from + step;
    while (text[at] <= SPACE) at += step;
    return at;
  };
  for (let at = text.lastIndexOf(OPEN_OBJECT); at > 0; at = text.lastIndexOf(OPEN_OBJECT, at - 1)) {
    if (text[pastSpace(at, -1)] === COMMA && startsWith(text.subarray(pastSpace(at, 1)), key)) return at;
  }
  return 0;
}
