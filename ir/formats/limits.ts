import type { Format } from '../format.ts';
import { nameOf } from './defined.ts';
import { MAX_CLASSED_WIDTH } from './frequency-classes.ts';
import type { MappedScheme } from './modules.ts';
import { MAX_PACKED_WIDTH } from './parse.ts';
import { schemeOf } from './schemes.ts';

/** The most distinct values that get a bitmap each. Each costs a bit for every row, so this is far past any saving. */
export const MAX_BITMAPS = 256;

const spanning = (bits: number): string => `integers less than 2^${Math.min(bits, MAX_PACKED_WIDTH)} apart`;

const ENCODABLE: Readonly<Record<MappedScheme['encoder'], string>> = {
  omit: 'one value',
  subtract: spanning(MAX_PACKED_WIDTH),
  scale: 'doubles that are short decimals',
  narrow: 'doubles that a float holds exactly',
};

function limitOf({ kind, width = MAX_PACKED_WIDTH }: Format): string | undefined {
  const scheme = schemeOf(kind);
  switch (scheme.arrangement) {
    case 'packed':
      return spanning(width);
    case 'suppressed':
      return spanning(Math.max(...scheme.parameters.widths));
    case 'framed':
      return `${spanning(MAX_PACKED_WIDTH)}, within ±2^${MAX_PACKED_WIDTH}`;
    case 'mapped':
      if (scheme.split) return undefined;
      if (scheme.parameters === 'window') return 'integers that have no outliers';
      return scheme.encoder === 'omit' && scheme.parameters === 'none' ? 'zeros' : ENCODABLE[scheme.encoder];
    case 'partitioned':
      return spanning(MAX_CLASSED_WIDTH);
    case 'bitmaps':
      return `${MAX_BITMAPS} distinct values`;
    case 'array':
    case 'dictionary':
    case 'runs':
    case 'symbols':
    case 'nested':
      return undefined;
  }
}

/** In words, what a format and its parts are limited to, for those that do not hold all values of their type. */
export function limitsOf(format: Format): string[] {
  const own = limitOf(format);
  return [
    ...new Set([...(own ? [`${nameOf(format.kind)} holds only ${own}`] : []), ...format.parts.flatMap(limitsOf)]),
  ];
}
