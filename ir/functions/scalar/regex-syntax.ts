import { SinterError } from '../../errors.ts';
import { excerpt } from '../forms/invalid.ts';
import { invalidArgument, latestOf } from '../operation.ts';

// PostgreSQL's regular expressions, rewritten as JavaScript's.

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

/** The escapes that mean something else in JavaScript, or nothing, outside brackets. */
const ESCAPES = new Map(
  Object.entries({
    w: `[${WORD}]`,
    W: `[^${WORD}]`,
    m: WORD_START,
    M: WORD_END,
    y: `(?:${WORD_START}|${WORD_END})`,
    Y: `(?!${WORD_START}|${WORD_END})`,
    A: '(?<![^])',
    Z: '(?![^])',
    b: '\\x08',
    B: '\\\\',
  }),
);

/** A character that stands for itself anywhere in a JavaScript pattern. */
export const verbatim = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;

const escaped = (character: string): string => (/[a-z\d]/i.test(character) ? `\\${character}` : verbatim(character));

function bracket(negation: string, members: string): string {
  const rewritten = members.replace(/\[:(\w+):\]|\\(.)|[[\]]/gsu, (whole, name?: string, character?: string) => {
    if (character) return character === 'w' ? WORD : escaped(character);
    const members = name === undefined ? verbatim(whole) : CLASSES.get(name);
    if (members === undefined) throw invalidArgument(`a regular expression has no character class ${whole}`);
    return members;
  });
  return `[${negation}${rewritten}]`;
}

/** A bracket expression, an escape, a repeat count, or a brace or bracket that belongs to none of those. */
const ELEMENT = /\[(\^?)(\]?(?:\[:\w+:\]|\\.|[^\]\\])*)\]|\\(u\{\w+\}|.)|\{\d+,?\d*\}|([{}\]])/gsu;

function rewrite(pattern: string): string {
  return pattern.replace(ELEMENT, (whole, negation: string, members?: string, character?: string, stray?: string) => {
    if (members !== undefined) return bracket(negation, members);
    if (character) return ESCAPES.get(character) ?? escaped(character);
    return stray ? verbatim(stray) : whole;
  });
}

/** Compiles a pattern under PostgreSQL's flags. The result is global, so set `lastIndex` before `exec`. */
export const compileRegex = latestOf((pattern, flags): RegExp => {
  const [prefix = '', embedded = ''] = /^\(\?([a-z]+)\)/.exec(pattern) ?? [];
  const options = flags + embedded;
  const unknown = /[^cgimns]/.exec(options);
  if (unknown) throw new SinterError('UNSUPPORTED', `the regular expression flag "${unknown[0]}" is not supported`);
  const mode = `gu${/i[^c]*$/.test(options) ? 'i' : ''}${/[mn][^s]*$/.test(options) ? 'm' : 's'}`;
  const source = rewrite(pattern.slice(prefix.length));
  try {
    return new RegExp(source, mode);
  } catch (error) {
    const reason = String(error).split(': ').at(-1)?.toLowerCase();
    throw invalidArgument(`${excerpt(pattern)} is not a valid regular expression: ${reason}`);
  }
});
