import { invalidArgument, SinterError } from '../../errors.ts';
import { excerpt } from '../forms/invalid.ts';
import { latestOf } from '../operation.ts';

// PostgreSQL's and DuckDB's regular expressions, rewritten as JavaScript's.

const WORD = '\\p{L}\\p{N}_';

const CLASSES = new Map(
  Object.entries({
    alnum: '\\p{L}\\p{N}',
    alpha: '\\p{L}',
    ascii: '\\0-\\x7f',
    blank: ' \\t',
    cntrl: '\\p{Cc}',
    digit: '0-9',
    graph: '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}',
    lower: '\\p{Ll}',
    print: '\\P{C}',
    punct: '\\p{P}\\p{S}',
    space: '\\s',
    upper: '\\p{Lu}',
    word: WORD,
    xdigit: '0-9A-Fa-f',
  }),
);

const WORD_START = `(?<![${WORD}])(?=[${WORD}])`;
const WORD_END = `(?<=[${WORD}])(?![${WORD}])`;

interface Dialect {
  /** The members of `\w`. */
  readonly word: string;
  /** The escapes that mean something else in JavaScript, or nothing, outside brackets. */
  readonly escapes: Readonly<Record<string, string>>;
  /** JavaScript's flags for how `.`, `^` and `$` treat line breaks. */
  lineFlags(options: string): string;
}

const TEXT_START = '(?<![^])';
const TEXT_END = '(?![^])';

const POSTGRES: Dialect = {
  word: WORD,
  escapes: {
    w: `[${WORD}]`,
    W: `[^${WORD}]`,
    m: WORD_START,
    M: WORD_END,
    y: `(?:${WORD_START}|${WORD_END})`,
    Y: `(?!${WORD_START}|${WORD_END})`,
    A: TEXT_START,
    Z: TEXT_END,
    b: '\\x08',
    B: '\\\\',
  },
  lineFlags: (options) => (/[mn][^s]*$/.test(options) ? 'm' : 's'),
};

const DUCKDB: Dialect = {
  word: '\\w',
  escapes: { A: TEXT_START, z: TEXT_END },
  lineFlags: (options) => [...'ms'].filter((flag) => options.includes(flag)).join(''),
};

/** A character that stands for itself anywhere in a JavaScript pattern. */
export const verbatim = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;

const escaped = (character: string): string => (/[a-z\d]/i.test(character) ? `\\${character}` : verbatim(character));

function bracket(negation: string, members: string, { word }: Dialect): string {
  const rewritten = members.replace(/\[:(\w+):\]|\\(.)|[[\]]/gsu, (whole, name?: string, character?: string) => {
    if (character) return character === 'w' ? word : escaped(character);
    const members = name === undefined ? verbatim(whole) : CLASSES.get(name);
    if (members === undefined) throw invalidArgument(`a regular expression has no character class ${whole}`);
    return members;
  });
  return `[${negation}${rewritten}]`;
}

/** A bracket expression, an escape, a repeat count, or a brace or bracket that belongs to none of those. */
const ELEMENT = /\[(\^?)(\]?(?:\[:\w+:\]|\\.|[^\]\\])*)\]|\\(u\{\w+\}|.)|\{\d+,?\d*\}|([{}\]])/gsu;

function rewrite(pattern: string, dialect: Dialect): string {
  return pattern.replace(ELEMENT, (whole, negation: string, members?: string, character?: string, stray?: string) => {
    if (members !== undefined) return bracket(negation, members, dialect);
    if (character) return dialect.escapes[character] ?? escaped(character);
    return stray ? verbatim(stray) : whole;
  });
}

function compile(pattern: string, flags: string, dialect: Dialect): RegExp {
  const [prefix = '', embedded = ''] = /^\(\?([a-z]+)\)/.exec(pattern) ?? [];
  const options = flags + embedded;
  const unknown = /[^cgimns]/.exec(options);
  if (unknown) throw new SinterError('UNSUPPORTED', `the regular expression flag "${unknown[0]}" is not supported`);
  const mode = `gu${/i[^c]*$/.test(options) ? 'i' : ''}${dialect.lineFlags(options)}`;
  const source = rewrite(pattern.slice(prefix.length), dialect);
  try {
    return new RegExp(source, mode);
  } catch (error) {
    const reason = String(error).split(': ').at(-1)?.toLowerCase();
    throw invalidArgument(`${excerpt(pattern)} is not a valid regular expression: ${reason}`);
  }
}

/** Compiles a pattern under PostgreSQL's flags. The result is global, so set `lastIndex` before `exec`. */
export const compileRegex = latestOf((pattern, flags) => compile(pattern, flags, POSTGRES));

/** The same for a function that only DuckDB has. */
export const compileDuckDbRegex = latestOf((pattern) => compile(pattern, '', DUCKDB));
