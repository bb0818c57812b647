import type { Arrangement, PartName, Scheme, SchemeOf } from './modules.ts';

const INTEGERS = ['exact'] as const;
const DOUBLES = ['float'] as const;
const NUMBERS = ['exact', 'float'] as const;
const ANYTHING = ['exact', 'float', 'text'] as const;

/** The formats that reach any one value in constant time. */
const SIMPLE = ['constant', 'plain', 'bitpack', 'for'] as const;
const PACKED = ['bitpack'] as const;
const EXCEPTIONS = { values: SIMPLE, ends: PACKED } as const;

const multiples = (unit: number, count: number): number[] => Array.from({ length: count }, (_, i) => (i + 1) * unit);

const VARINT = {
  arrangement: 'suppressed',
  tokenizer: { values: 1 },
  parameters: { widths: multiples(7, 8), per: 'value' },
  holds: INTEGERS,
} as const;

/** Every format. Of two that cost the same, the earlier is chosen. */
const SCHEMES = {
  constant: { arrangement: 'mapped', parameters: 'first', encoder: 'omit', holds: NUMBERS, scanNanos: 0 },
  plain: { arrangement: 'array', holds: ANYTHING, scanNanos: 0 },
  bitpack: { arrangement: 'packed', holds: INTEGERS, scanNanos: 0 },
  for: {
    arrangement: 'mapped',
    parameters: 'minimum',
    encoder: 'subtract',
    recursion: { codes: PACKED },
    holds: INTEGERS,
    scanNanos: 0,
  },
  rle: {
    arrangement: 'runs',
    combiner: 'list',
    recursion: { values: SIMPLE, ends: PACKED },
    holds: NUMBERS,
    scanNanos: 0,
  },
  rle_bitmap: {
    arrangement: 'runs',
    combiner: 'bitmap',
    recursion: { values: SIMPLE },
    holds: NUMBERS,
    scanNanos: 0.68,
  },
  dict: {
    arrangement: 'dictionary',
    recursion: { codes: ['constant', 'bitpack', 'rle'] },
    holds: ANYTHING,
    scanNanos: 0.21,
  },
  for64: {
    arrangement: 'framed',
    tokenizer: { values: 64 },
    parameters: 'minimum',
    // Packed bases would save a quarter of a bit, and cost a rising column a new variant of each scan as they widen.
    recursion: { codes: PACKED, bases: ['plain'] },
    holds: INTEGERS,
    scanNanos: 0.17,
  },
  delta: {
    arrangement: 'framed',
    tokenizer: { values: 64 },
    parameters: 'previous',
    recursion: { codes: SIMPLE, bases: SIMPLE },
    holds: INTEGERS,
    scanNanos: 1.26,
  },
  pfor: {
    arrangement: 'mapped',
    parameters: 'window',
    encoder: 'subtract',
    split: true,
    recursion: { codes: PACKED, ...EXCEPTIONS },
    holds: INTEGERS,
    scanNanos: 0.33,
  },
  sparse: {
    arrangement: 'mapped',
    parameters: 'commonest',
    encoder: 'omit',
    split: true,
    recursion: EXCEPTIONS,
    holds: NUMBERS,
    scanNanos: 0.19,
  },
  float32: {
    arrangement: 'mapped',
    parameters: 'none',
    encoder: 'narrow',
    recursion: { codes: ['plain'] },
    holds: DOUBLES,
    scanNanos: 0,
  },
  alp: {
    arrangement: 'mapped',
    parameters: 'exponent',
    encoder: 'scale',
    split: true,
    recursion: { codes: SIMPLE, ...EXCEPTIONS },
    holds: DOUBLES,
    scanNanos: 0.2,
  },
  bitvector: { arrangement: 'bitmaps', holds: NUMBERS, scanNanos: 2.15 },
  varint_su: { ...VARINT, combiner: 'flags', scanNanos: 4.05 },
  varint_pu: { ...VARINT, combiner: 'unary', scanNanos: 4.66 },
  ns4: {
    arrangement: 'suppressed',
    tokenizer: { values: 4 },
    parameters: { widths: multiples(8, 4), per: 'value' },
    combiner: 'number',
    holds: INTEGERS,
    scanNanos: 1.42,
  },
  gamma4: {
    arrangement: 'suppressed',
    tokenizer: { values: 4 },
    parameters: { widths: multiples(1, 53), per: 'piece' },
    combiner: 'number',
    holds: INTEGERS,
    scanNanos: 1.35,
  },
  simple8b: {
    arrangement: 'suppressed',
    tokenizer: { word: 64 },
    parameters: { widths: [0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 30, 60], per: 'piece' },
    combiner: 'number',
    holds: INTEGERS,
    scanNanos: 3.93,
  },
  fsst: { arrangement: 'symbols', recursion: { ends: ['delta'] }, holds: ['text'], scanNanos: 0.17 },
} as const satisfies Record<string, Scheme>;

export type FormatName = keyof typeof SCHEMES;

/** The formats that have one arrangement. */
export type NameOf<A extends Arrangement> = {
  [Name in FormatName]: (typeof SCHEMES)[Name]['arrangement'] extends A ? Name : never;
}[FormatName];

/** Every format, in order of preference. */
export const FORMAT_NAMES = Object.keys(SCHEMES) as readonly FormatName[];

/** The description of a format. */
export function schemeOf<Name extends FormatName>(name: Name): SchemeOf<(typeof SCHEMES)[Name]['arrangement']>;
export function schemeOf(name: FormatName): Scheme {
  return SCHEMES[name];
}

/** The names of a format's parts, in the order in which they are written. */
export const partNamesOf = (name: FormatName): PartName[] => Object.keys(schemeOf(name).recursion ?? {}) as PartName[];
