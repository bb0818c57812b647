import { invalidArgument } from '../../errors.ts';
import { BIGINT, DOUBLE, VARCHAR } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { direct, operation, TOTAL } from '../operation.ts';

const EIGHTHS = ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉'];

function bar(value: number, low: number, high: number, width = 80): string {
  if (!(width >= 1 && width <= 1000)) throw invalidArgument('the width of a bar must lie between 1 and 1000');
  const filled = !(value > low) ? 0 : value >= high ? width : (width * (value - low)) / (high - low) || 0;
  const eighths = Math.floor(8 * filled);
  return ('█'.repeat(eighths >> 3) + EIGHTHS[eighths & 7]).padEnd(Math.floor(width));
}

const sizeIn = (step: bigint, units: readonly string[]) =>
  operation(
    'format_bytes',
    (bytes: bigint) => {
      const size = bytes < 0n ? -bytes : bytes;
      const power = units.findLastIndex((_, at) => size >= step ** BigInt(at + 1));
      if (power < 0) return `${bytes} byte${size === 1n ? '' : 's'}`;
      const tenths = ((size / step ** BigInt(power)) * 10n) / step;
      return `${bytes < 0n ? '-' : ''}${tenths / 10n}.${tenths % 10n} ${units[power]}`;
    },
    TOTAL,
  );

export const DISPLAY: readonly ScalarEntry[] = [
  {
    names: ['bar'],
    description: 'A bar that shows where a value lies between two bounds, padded to 80 characters or the width given.',
    example: ["bar(5, 0, 8, 4) || '.'", '██▌ .'],
    overloads: [direct([DOUBLE, DOUBLE, DOUBLE, DOUBLE], VARCHAR, operation('bar', bar), 3)],
  },
  {
    names: ['format_bytes', 'formatreadablesize'],
    description: 'A number of bytes in units of 1,024, cut to one decimal.',
    example: ['format_bytes(1536)', '1.5 KiB'],
    overloads: [direct([BIGINT], VARCHAR, sizeIn(1024n, ['KiB', 'MiB', 'GiB', 'TiB', 'PiB']))],
  },
  {
    names: ['formatreadabledecimalsize'],
    description: 'Likewise in units of 1,000.',
    example: ['formatReadableDecimalSize(1536)', '1.5 kB'],
    overloads: [direct([BIGINT], VARCHAR, sizeIn(1000n, ['kB', 'MB', 'GB', 'TB', 'PB']))],
  },
];
