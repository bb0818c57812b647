import { countCharacters, sliceCharacters } from '../../characters.ts';
import { invalidArgument, SinterError } from '../../errors.ts';
import { call, not } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { checkTextLength, nextCharacter, TextWriter } from '../../long-text.ts';
import type { Scalar } from '../../scalar.ts';
import { BOOLEAN, INTEGER, VARCHAR } from '../../types.ts';
import type { Overload, ScalarEntry } from '../definition.ts';
import { direct, latestOf, operation } from '../operation.ts';
import { textLiteral } from '../typing/constants.ts';
import { BITWISE_NOT } from './bitwise.ts';
import { compileDuckDbRegex, compileRegex } from './regex-syntax.ts';

/** The host's engine has a stack of fixed size for the places that it may have to go back to. */
function nextMatch(text: string, regex: RegExp): RegExpExecArray | null {
  try {
    return regex.exec(text);
  } catch (cause) {
    const message = `a regular expression repeats too often within one match, in a text of ${text.length} characters`;
    throw new SinterError('LIMIT_EXCEEDED', message, { cause });
  }
}

/** Visits one match after another, for as long as `visit` asks for more. */
function visitMatches(
  text: string,
  pattern: string,
  start: number,
  flags: string,
  visit: (match: RegExpExecArray) => boolean,
): void {
  if (start < 1) throw invalidArgument('the start of a search must be at least 1');
  const regex = compileRegex(pattern, flags);
  if (start > 1 && start - 1 > countCharacters(text)) return;
  regex.lastIndex = start === 1 ? 0 : sliceCharacters(text, 0, start - 1).length;
  // `matchAll` would copy the expression for each text.
  for (let match = nextMatch(text, regex); match && visit(match); match = nextMatch(text, regex)) {
    if (match[0] === '') regex.lastIndex = nextCharacter(text, match.index);
  }
}

function nthMatch(
  text: string,
  pattern: string,
  start: number,
  flags: string,
  nth: number,
): RegExpExecArray | undefined {
  let found: RegExpExecArray | undefined;
  let count = 0;
  visitMatches(text, pattern, start, flags, (match) => {
    if (++count === nth) found = match;
    return !found;
  });
  return found;
}

function firstMatch(text: string, regex: RegExp): RegExpExecArray | null {
  regex.lastIndex = 0;
  return nextMatch(text, regex);
}

/** Whether the operands after the text are constants that make a valid expression. */
function isValidRegex([, pattern, ...flags]: readonly (Scalar | undefined)[]): boolean {
  if (typeof pattern !== 'string' || flags.includes(undefined)) return false;
  try {
    compileRegex(pattern, flags.join(''));
    return true;
  } catch {
    return false;
  }
}

/** A leading `.*` does not change whether there is a match, but makes each failure take quadratic time. */
const withoutLeadingAny = latestOf((pattern, flags) =>
  /[qx]/.test(flags) ? pattern : pattern.replace(/^\.\*\??(?![?*+{]|\(\?)/, ''),
);

const REGEXP_LIKE = operation(
  'regexp_like',
  (text: string, pattern: string, flags: string = '') =>
    Number(firstMatch(text, compileRegex(withoutLeadingAny(pattern, flags), flags)) !== null),
  { totalFor: isValidRegex },
);

/** `(text, pattern)`: the first group of the first match, or the whole match if there is no group. */
export const REGEXP_SUBSTRING = operation(
  'substring',
  (text: string, pattern: string) => {
    const match = firstMatch(text, compileRegex(pattern, ''));
    return match?.[match.length > 1 ? 1 : 0] ?? null;
  },
  { yieldsNull: true },
);

const REGEXP_EXTRACT = operation('regexp_extract', (text: string, pattern: string, group: number = 0) => {
  if (group < 0) throw invalidArgument('regexp_extract counts groups from 0');
  return firstMatch(text, compileDuckDbRegex(pattern))?.[group] ?? '';
});

/** A replacement as plain text and the numbers of groups. */
const partsOf = latestOf((template) =>
  template.split(/\\([1-9&\\])/).map((part, at) => (at % 2 === 0 || part === '\\' ? part : Number(part) || 0)),
);

const REGEXP_REPLACE = operation(
  'regexp_replace',
  (text: string, pattern: string, template: string, flags: string = '') => {
    checkTextLength(text.length);
    const parts = partsOf(template);
    const isGlobal = flags.includes('g');
    const writer = new TextWriter();
    let copied = 0;
    visitMatches(text, pattern, 1, flags, (match) => {
      writer.add(text.slice(copied, match.index));
      for (const part of parts) writer.add(typeof part === 'string' ? part : (match[part] ?? ''));
      copied = match.index + match[0].length;
      return isGlobal;
    });
    writer.add(text.slice(copied));
    return writer.text;
  },
);

const REGEXP_COUNT = operation(
  'regexp_count',
  (text: string, pattern: string, start: number = 1, flags: string = '') => {
    let count = 0;
    visitMatches(text, pattern, start, flags, () => ++count > 0);
    return count;
  },
);

const REGEXP_SUBSTR = operation(
  'regexp_substr',
  (text: string, pattern: string, start: number = 1, nth: number = 1, flags: string = '', group: number = 0) => {
    if (nth < 1 || group < 0) throw invalidArgument('regexp_substr counts matches from 1, and groups from 0');
    const match = nthMatch(text, pattern, start, flags, nth);
    return match?.[match.length === 1 && group === 1 ? 0 : group] ?? null;
  },
  { yieldsNull: true },
);

const REGEXP_INSTR = operation('regexp_instr', (text: string, pattern: string, start: number = 1, nth: number = 1) => {
  if (nth < 1) throw invalidArgument('regexp_instr counts matches from 1');
  const match = nthMatch(text, pattern, start, '', nth);
  return match ? countCharacters(text.slice(0, match.index)) + 1 : 0;
});

const matching = (flags: string, finish = (found: Expr) => found): Overload<unknown> => ({
  params: [VARCHAR, VARCHAR],
  build: (args) => finish(call(REGEXP_LIKE, BOOLEAN, ...args, textLiteral(flags))),
});

export const REGULAR_EXPRESSIONS: readonly ScalarEntry[] = [
  {
    names: ['~'],
    description: 'Whether a regular expression matches anywhere in a text. Before an integer, inverts its bits.',
    example: ["'sinter' ~ '^s.*r$'", 'true'],
    overloads: [matching(''), BITWISE_NOT],
  },
  {
    names: ['~*'],
    description: 'As `~`, in any case.',
    example: ["'Sinter' ~* '^s'", 'true'],
    overloads: [matching('i')],
  },
  {
    names: ['!~'],
    description: 'The opposite of `~`.',
    example: ["'a' !~ '\\d'", 'true'],
    overloads: [matching('', not)],
  },
  {
    names: ['!~*'],
    description: 'The opposite of `~*`.',
    example: ["'a' !~* 'A'", 'false'],
    overloads: [matching('i', not)],
  },
  {
    names: ['regexp_like'],
    description: 'As `~`, with [flags](sql.md#regular-expressions) such as `i`, which ignores case.',
    example: ["regexp_like('Sinter', '^s', 'i')", 'true'],
    overloads: [direct([VARCHAR, VARCHAR, VARCHAR], BOOLEAN, REGEXP_LIKE, 2)],
  },
  {
    names: ['regexp_replace'],
    description:
      'Replaces the first match, or with the flag `g` all. `\\1` to `\\9` stand for groups, `\\&` for the match.',
    example: ["regexp_replace('a1b22', '(\\d+)', '<\\1>', 'g')", 'a<1>b<22>'],
    overloads: [direct([VARCHAR, VARCHAR, VARCHAR, VARCHAR], VARCHAR, REGEXP_REPLACE, 3)],
  },
  {
    names: ['regexp_extract'],
    description:
      'The first match, or one of its groups; the empty text if there is none. As in DuckDB, `\\b` is the border of a word, `\\w` is ASCII, and `.` is no line break.',
    example: ["regexp_extract('a1b22', 'b(\\d+)', 1)", '22'],
    overloads: [direct([VARCHAR, VARCHAR, INTEGER], VARCHAR, REGEXP_EXTRACT, 2)],
  },
  {
    names: ['regexp_count'],
    description: 'The number of matches. Optional: the start position, and flags.',
    example: ["regexp_count('a1b22', '\\d+')", '2'],
    overloads: [direct([VARCHAR, VARCHAR, INTEGER, VARCHAR], INTEGER, REGEXP_COUNT, 2)],
  },
  {
    names: ['regexp_instr'],
    description: 'The position of a match, or 0. Optional: the start position, and which match.',
    example: ["regexp_instr('a1b22', '\\d+', 1, 2)", '4'],
    overloads: [direct([VARCHAR, VARCHAR, INTEGER, INTEGER], INTEGER, REGEXP_INSTR, 2)],
  },
  {
    names: ['regexp_substr'],
    description: 'A match, or NULL. Optional: the start position, which match, flags, and which group.',
    example: ["regexp_substr('a1b22', '\\d+', 1, 2)", '22'],
    overloads: [direct([VARCHAR, VARCHAR, INTEGER, INTEGER, VARCHAR, INTEGER], VARCHAR, REGEXP_SUBSTR, 2)],
  },
];
