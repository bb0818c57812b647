// What the classes, escapes and flags of PostgreSQL's and DuckDB's regular expressions mean, in JavaScript's terms.

/** How a pattern is read and matched. */
export interface RegexMode {
  readonly ignoresCase?: boolean;
  /** `.` does not match a line feed. */
  readonly dotStops?: boolean;
  /** Nor does `[^…]`. */
  readonly negationStops?: boolean;
  /** `^` and `$` also match beside a line feed. */
  readonly anchorsLines?: boolean;
  /** White space and comments after `#` are ignored. */
  readonly isExpanded?: boolean;
  /** No character is special. */
  readonly isLiteral?: boolean;
}

export interface RegexDialect {
  readonly mode: RegexMode;
  readonly flags: Readonly<Record<string, RegexMode>>;
  /** The flags in a function's argument, if they differ from those that lead a pattern. */
  readonly options?: RegexDialect['flags'];
  /** The members of each `[:class:]`. */
  readonly classes: ReadonlyMap<string, string>;
  /** The members of `\d`, `\s` and `\w`. */
  readonly shorthands: Readonly<Record<string, string>>;
  /** The escapes that stand for a character. */
  readonly characters: Readonly<Record<string, string>>;
  /** The escapes that stand for a position. */
  readonly positions: Readonly<Record<string, string>>;
  /** Matches what follows the backslash of an escape that is longer than one character. */
  readonly longEscape: RegExp;
  /** Matches a repeat count, or what is taken for a faulty one. Any other brace stands for itself. */
  readonly count: RegExp;
}

const ALPHANUMERIC = '\\p{Alphabetic}\\p{Nd}';
const WORD = `${ALPHANUMERIC}_`;
/** Without the spaces that forbid a line break. */
const SPACE = '\\t-\\r \\x85\\u2000-\\u2006\\u2008-\\u200a\\u2028\\u2029\\u205f\\u3000';
const GRAPHIC = '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Cf}\\p{Co}\\xa0\\u2007\\u202f';

export const WORD_START = `(?<![${WORD}])(?=[${WORD}])`;
export const WORD_END = `(?<=[${WORD}])(?![${WORD}])`;

const CONTROLS = { a: '\x07', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
const ALIKE = { ascii: '\\0-\\x7f', blank: ' \\t', digit: '0-9', xdigit: '0-9A-Fa-f' };

const lines = (stops: boolean, anchorsLines: boolean): RegexMode => ({
  dotStops: stops,
  negationStops: stops,
  anchorsLines,
});

export const POSTGRES: RegexDialect = {
  mode: {},
  flags: {
    g: {},
    i: { ignoresCase: true },
    c: { ignoresCase: false },
    n: lines(true, true),
    m: lines(true, true),
    p: lines(true, false),
    w: lines(false, true),
    s: lines(false, false),
    x: { isExpanded: true },
    t: { isExpanded: false },
    q: { isLiteral: true },
  },
  classes: new Map(
    Object.entries({
      ...ALIKE,
      alnum: ALPHANUMERIC,
      alpha: '\\p{Alphabetic}',
      cntrl: '\\p{Cc}',
      graph: GRAPHIC,
      lower: '\\p{Ll}\\p{Changes_When_Uppercased}',
      print: `${GRAPHIC}\\p{Zs}`,
      punct: '\\p{P}\\p{S}\\p{No}\\p{Cf}\\xa0\\u2007\\u202f',
      space: SPACE,
      upper: '\\p{Lu}\\p{Changes_When_Lowercased}',
      word: WORD,
    }),
  ),
  shorthands: { d: '0-9', s: SPACE, w: WORD },
  characters: { ...CONTROLS, b: '\b', B: '\\', e: '\x1b' },
  positions: {
    A: '^',
    Z: '$',
    m: WORD_START,
    M: WORD_END,
    y: `(?:${WORD_START}|${WORD_END})`,
    // The first test keeps V8 from matching between the halves of a surrogate pair.
    Y: `(?=.|$)(?!${WORD_START}|${WORD_END})`,
  },
  longEscape: /x[\da-fA-F]+|u[\da-fA-F]{4}|U[\da-fA-F]{8}|c.|0[0-7]{0,2}|\d+/suy,
  count: /\{\d[\d,]*\}?/y,
};

export const DUCKDB: RegexDialect = {
  mode: { dotStops: true },
  flags: { i: { ignoresCase: true }, m: { anchorsLines: true }, s: { dotStops: false } },
  options: {
    i: { ignoresCase: true },
    c: { ignoresCase: false },
    l: { isLiteral: true },
    m: { dotStops: true },
    n: { dotStops: true },
    p: { dotStops: true },
    s: { dotStops: false },
  },
  classes: new Map(
    Object.entries({
      ...ALIKE,
      alnum: '0-9A-Za-z',
      alpha: 'A-Za-z',
      cntrl: '\\0-\\x1f\\x7f',
      graph: '!-~',
      lower: 'a-z',
      print: ' -~',
      punct: '!-\\/:-@\\[-`\\{-~',
      space: '\\t-\\r ',
      upper: 'A-Z',
      word: '\\w',
    }),
  ),
  shorthands: { d: '0-9', s: '\\t\\n\\f\\r ', w: '\\w' },
  characters: CONTROLS,
  positions: { A: '^', z: '$', b: '\\b', B: '\\B' },
  longEscape: /x\{[\da-fA-F]+\}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|[pP](?:\{\w+\}|[A-Z])|Q.*?(?:\\E|$)|0[0-7]{0,2}|\d+/suy,
  count: /\{\d+(?:,\d*)?\}/y,
};
