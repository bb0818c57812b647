import { type DefinedKind, definitionOf, isDefined } from './defined.ts';
import type { FormatDescription } from './description.ts';
import type { Arrangement, PartName, Scheme, SchemeOf } from './modules.ts';

const INTEGERS = ['exact'] as const;
const DOUBLES = ['float'] as const;
const NUMBERS = ['exact', 'float'] as const;
const ANYTHING = ['exact', 'float', 'text'] as const;

/** The formats that reach any one value in constant time. */
export const SIMPLE = ['constant', 'plain', 'bitpack', 'for'] as const;
export const PACKED = ['bitpack'] as const;
export const EXCEPTIONS = { values: SIMPLE, ends: PACKED } as const;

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
    // Measured at 0.29. Keys that repeat a few times would then leave `for64`, which each join reads quicker.
    scanNanos: 0.5,
  },
  dict: {
    arrangement: 'dictionary',
    recursion: { codes: ['constant', 'bitpack', 'rle', 'freq'] },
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
    // Measured at 0.27. Rising keys would then leave `for64`, and a join that reads few rows would sum 64 steps for each.
    scanNanos: 0.7,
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
  // Measured at 0.3 under a dictionary and 0.6 alone. At that price hardly a Zipf column would get it: most save 3 to 6 bits.
  freq: { arrangement: 'partitioned', holds: INTEGERS, scanNanos: 0.2 },
  bitvector: { arrangement: 'bitmaps', holds: NUMBERS, scanNanos: 1.62 },
  varint_su: { ...VARINT, combiner: 'flags', scanNanos: 1.54 },
  varint_pu: { ...VARINT, combiner: 'unary', scanNanos: 2.22 },
  ns4: {
    arrangement: 'suppressed',
    tokenizer: { values: 4 },
    parameters: { widths: multiples(8, 4), per: 'value' },
    combiner: 'number',
    holds: INTEGERS,
    scanNanos: 1.24,
  },
  gamma4: {
    arrangement: 'suppressed',
    tokenizer: { values: 4 },
    parameters: { widths: multiples(1, 53), per: 'piece' },
    combiner: 'number',
    holds: INTEGERS,
    scanNanos: 1.05,
  },
  simple8b: {
    arrangement: 'suppressed',
    tokenizer: { word: 64 },
    parameters: { widths: [0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 30, 60], per: 'piece' },
    combiner: 'number',
    holds: INTEGERS,
    scanNanos: 1.07,
  },
  fsst: { arrangement: 'symbols', recursion: { ends: ['delta'] }, holds: ['text'], scanNanos: 0.17 },
} as const satisfies Record<string, Scheme>;

/** These follow from a column's type, and are never chosen or asked for. */
const NESTED = { arrangement: 'nested', holds: [], scanNanos: 1 } as const satisfies Scheme;
const ALL_SCHEMES = { ...SCHEMES, list: NESTED, struct: NESTED, repeated: NESTED };
type SchemeName = keyof typeof ALL_SCHEMES;

export type FormatName = keyof typeof SCHEMES;

/** A built-in format, or one that a user has defined. */
export type FormatKind = SchemeName | DefinedKind;

/** The formats that have one arrangement. */
export type NameOf<A extends Arrangement> =
  | { [Name in SchemeName]: (typeof ALL_SCHEMES)[Name]['arrangement'] extends A ? Name : never }[SchemeName]
  | DefinedKind<A & FormatDescription['arrangement']>;

/** Every built-in format, in order of preference. */
export const FORMAT_NAMES = Object.keys(SCHEMES) as readonly FormatName[];

/** The built-in format that is most like a described one. The two hold the same types, and take about as long to scan. */
function relativeOf(description: FormatDescription): FormatName {
  switch (description.arrangement) {
    case 'mapped': {
      const [omit, subtract] = description.split ? (['sparse', 'pfor'] as const) : (['constant', 'for'] as const);
      return ({ omit, subtract, scale: 'alp', narrow: 'float32' } as const)[description.encoder];
    }
    case 'framed':
      return description.parameters === 'previous' ? 'delta' : 'for64';
    case 'runs':
      return description.combiner === 'list' ? 'rle' : 'rle_bitmap';
    case 'suppressed':
      if ('word' in description.tokenizer) return 'simple8b';
      return description.tokenizer.values === 4 ? 'gamma4' : 'varint_pu';
  }
}

/** Tables that are derived from a scheme are cached by its identity, so each kind has one. */
const definedSchemes = new Map<DefinedKind, Scheme>();

function definedScheme(kind: DefinedKind): Scheme {
  const { description } = definitionOf(kind);
  const scheme = { ...SCHEMES[relativeOf(description)], ...description };
  definedSchemes.set(kind, scheme);
  return scheme;
}

type ArrangementOf<Kind> = { [A in Arrangement]: Kind extends NameOf<A> ? A : never }[Arrangement];

/** The description of a format. */
export function schemeOf<Kind extends FormatKind>(kind: Kind): SchemeOf<ArrangementOf<Kind>>;
export function schemeOf(kind: FormatKind): Scheme {
  return isDefined(kind) ? (definedSchemes.get(kind) ?? definedScheme(kind)) : ALL_SCHEMES[kind];
}

/** The names of a format's parts, in the order in which they are written. */
export const partNamesOf = (kind: FormatKind): PartName[] => Object.keys(schemeOf(kind).recursion ?? {}) as PartName[];

/** The formats among which the encoder chooses for a part. */
export const formatsForPart = (kind: FormatKind, part: PartName): readonly FormatName[] =>
  (schemeOf(kind).recursion?.[part] ?? []) as readonly FormatName[];
