// The tables with which WebAssembly reads and writes floats, in files and in casts.

/** How many powers of ten a double holds exactly. */
export const EXACT_POWERS = 23;

/** It rounds no double whose digits are multiplied or divided by a higher power of ten. */
export const MAX_EXPONENT = 63;

/** The powers of ten that the printing of floats multiplies by. */
export const POWERS = { least: -292, most: 324 };

export const exactPowers = (): Float64Array =>
  Float64Array.from({ length: EXACT_POWERS }, (_, exponent) => Number(`1e${exponent}`));

/** The leading 64 bits of each power, from `-MAX_EXPONENT` on. */
export const powersForReading = (): BigUint64Array =>
  BigUint64Array.from({ length: 2 * MAX_EXPONENT + 1 }, (_, at) => {
    const power = ((10n ** BigInt(at)) << 512n) / 10n ** BigInt(MAX_EXPONENT);
    return power >> BigInt(power.toString(2).length - 64);
  });

/** The leading 128 bits of each of the {@link POWERS}, rounded up. */
export function powersForWriting(): BigUint64Array {
  const words = new BigUint64Array(2 * (POWERS.most - POWERS.least + 1));
  for (let exponent = POWERS.least, at = 0; exponent <= POWERS.most; exponent++, at += 2) {
    const power = 10n ** BigInt(Math.abs(exponent));
    const bits = BigInt(power.toString(2).length);
    const [above, below] = exponent < 0 ? [1n << (127n + bits), power] : [power << 128n, 1n << bits];
    const leading = (above + below - 1n) / below;
    words.set([leading, leading >> 64n], at);
  }
  return words;
}
