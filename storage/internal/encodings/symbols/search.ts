import type { Dictionary } from '../../../../ir/formats/encoded.ts';
import { symbolTableOf } from './symbol-table.ts';

// Moves a query's constants into the domain of the codes, so that text can be tested without being decoded.

const encoder = new TextEncoder();

/** The codes for a text. Equal texts have equal codes, because the longest symbol is always taken. */
export function codesFor(dictionary: Dictionary, text: string): Uint8Array {
  const bytes = encoder.encode(text);
  return symbolTableOf(dictionary)
    .encode({ bytes, bounds: Uint32Array.of(0, bytes.length) })
    .codes.slice();
}

/** Whether a symbol that starts at `start` in the needle, perhaps before it, agrees with it where they overlap. */
function agrees(symbol: string, needle: Uint8Array, start: number): boolean {
  const end = Math.min(symbol.length, needle.length - start);
  for (let at = Math.max(0, -start); at < end; at++) if (needle[start + at] !== symbol.charCodeAt(at)) return false;
  return true;
}

/** Only this many of a needle's bytes are considered. */
const MAX_PLACES = 16;

/**
 * A few bytes, one of which occurs among the codes of any text that contains the needle. Each byte of the needle must
 * be covered by a symbol that agrees with its neighbours, or else be escaped; the byte with the fewest ways is taken.
 */
export function telltaleCodes(dictionary: Dictionary, text: string): number[] {
  const needle = encoder.encode(text);
  const { symbols } = symbolTableOf(dictionary);
  const ways = Array.from(needle.subarray(0, MAX_PLACES), (byte, place) => {
    const own = String.fromCharCode(byte);
    const codes: number[] = [];
    for (let code = 0; code < symbols.length; code++) {
      const symbol = symbols[code];
      let at = symbol.indexOf(own);
      while (at >= 0 && !agrees(symbol, needle, place - at)) at = symbol.indexOf(own, at + 1);
      if (at >= 0) codes.push(code);
    }
    return symbols.includes(own) ? codes : [...codes, byte];
  });
  return ways.reduce((fewest, codes) => (codes.length < fewest.length ? codes : fewest));
}
