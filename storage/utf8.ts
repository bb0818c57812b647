const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** The string for valid UTF-8 in memory that is not shared. A byte-order mark is a character like any other. */
export const decodeText = (bytes: Uint8Array): string => decoder.decode(bytes);

const strictDecoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** The string for bytes from outside, if they are valid UTF-8. */
export function strictText(bytes: Uint8Array): string | undefined {
  try {
    return strictDecoder.decode(bytes);
  } catch {
    return undefined;
  }
}

/**
 * Decodes values that lie end to end, value `i` between `bounds[i]` and `bounds[i + 1]`, starting at 0.
 * A call to the decoder costs as much as hundreds of bytes, so there is only one, and its result is cut up.
 */
export function decodeTexts(bytes: Uint8Array, bounds: Uint32Array, out: string[]): void {
  const count = bounds.length - 1;
  const text = decodeText(bytes.subarray(0, bounds[count]));
  const isAscii = text.length === bounds[count];
  for (let i = 0, start = 0; i < count; i++) {
    const end = isAscii ? bounds[i + 1] : start + utf16Length(bytes, bounds[i], bounds[i + 1]);
    out[i] = text.substring(start, end);
    start = end;
  }
}

function utf16Length(bytes: Uint8Array, start: number, end: number): number {
  let units = 0;
  for (let at = start; at < end; at++) {
    if ((bytes[at] & 0xc0) !== 0x80) units += bytes[at] >= 0xf0 ? 2 : 1;
  }
  return units;
}

const encoder = new TextEncoder();

/** The reverse of {@link decodeTexts}. */
export function encodeTexts(
  count: number,
  textAt: (row: number) => string,
): { bytes: Uint8Array; bounds: Uint32Array } {
  let units = 0;
  for (let row = 0; row < count; row++) units += textAt(row).length;
  const [bytes, bounds] = [new Uint8Array(3 * units), new Uint32Array(count + 1)];
  for (let row = 0; row < count; row++)
    bounds[row + 1] = bounds[row] + encoder.encodeInto(textAt(row), bytes.subarray(bounds[row])).written;
  return { bytes: bytes.subarray(0, bounds[count]), bounds };
}
