const short = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });
const tenths = new Intl.NumberFormat('en', { minimumFractionDigits: 1, maximumFractionDigits: 1 });
const compact = new Intl.NumberFormat('en', { notation: 'compact' });

export const whole = (count: number): string => count.toLocaleString('en');

/** A count and its noun, such as `1 row` or `2,556 rows`. */
export const counted = (count: number, noun: string): string => `${whole(count)} ${noun}${count === 1 ? '' : 's'}`;

export const duration = (milliseconds: number): string =>
  milliseconds < 1000
    ? `${short.format(Number(milliseconds.toFixed(2)))} ms`
    : `${short.format(milliseconds / 1000)} s`;

export function size(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  return `${short.format(bytes / 1000 ** power)} ${['B', 'kB', 'MB', 'GB'][power]}`;
}

/** A ratio, such as `3.2×`. That of a constant column, which takes no bytes at all, is infinite. */
export const times = (ratio: number): string =>
  ratio === Infinity ? '∞' : `${(ratio < 10 ? tenths : compact).format(ratio)}×`;
