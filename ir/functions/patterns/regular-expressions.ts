import { call, literal, not } from '../../expressions/build.ts';
import type { Expr, Operation } from '../../expressions/expression.ts';
import { BOOLEAN, INTEGER, listOf, type SqlType, VARCHAR } from '../../types.ts';
import type { Overload, ScalarEntry } from '../definition.ts';
import { FIRST_GROUPS } from '../lists/regex-lists.ts';
import { BITWISE_NOT } from '../numbers/bitwise.ts';
import { textLiteral } from '../typing/constants.ts';
import {
  REGEXP_COUNT,
  REGEXP_EXTRACT,
  REGEXP_FULL_MATCH,
  REGEXP_INSTR,
  REGEXP_LIKE,
  REGEXP_MATCHES,
  REGEXP_REPLACE,
  REGEXP_REPLACE_NTH,
  REGEXP_SUBSTR,
} from './regex-operations.ts';

const NO_FLAGS = textLiteral('');
const [WHOLE, FIRST] = [0, 1].map((number) => literal(INTEGER, number));

/** The overload that takes some texts, and then may leave out operands that have defaults. */
const withDefaults = (
  operation: Operation,
  result: SqlType,
  texts: number,
  defaults: readonly Expr[],
): Overload<unknown> => ({
  params: [...new Array<SqlType>(texts).fill(VARCHAR), ...defaults.map(({ type }) => type)],
  required: texts,
  build: (args) => call(operation, result, ...args, ...defaults.slice(args.length - texts)),
});

/** `substring(text, pattern)`: the first group of the first match, or the whole match if there is no group. */
export const SUBSTRING_BY_PATTERN: Overload<unknown> = {
  params: [VARCHAR, VARCHAR],
  build: (args) => call(REGEXP_SUBSTR, VARCHAR, ...args, FIRST, FIRST, NO_FLAGS, FIRST),
};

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
    overloads: [withDefaults(REGEXP_LIKE, BOOLEAN, 2, [NO_FLAGS])],
  },
  {
    names: ['regexp_matches'],
    description: "Whether there is a match, in [DuckDB's syntax](sql.md#regular-expressions). Optional: flags.",
    example: ["regexp_matches('a word', '\\bw')", 'true'],
    overloads: [withDefaults(REGEXP_MATCHES, BOOLEAN, 2, [NO_FLAGS])],
    replaceable: true,
  },
  {
    names: ['regexp_full_match'],
    description: 'As `regexp_matches`, for a match of the whole text.',
    example: ["regexp_full_match('ab', 'a|ab')", 'true'],
    overloads: [withDefaults(REGEXP_FULL_MATCH, BOOLEAN, 2, [NO_FLAGS])],
    replaceable: true,
  },
  {
    names: ['regexp_replace'],
    description:
      'Replaces the first match, or with the flag `g` all. `\\1` to `\\9` stand for groups, `\\&` for the match. Optional before the flags: the start position, and which match, or 0 for all.',
    example: ["regexp_replace('a1b22', '(\\d+)', '<\\1>', 'g')", 'a<1>b<22>'],
    overloads: [
      withDefaults(REGEXP_REPLACE, VARCHAR, 3, [NO_FLAGS]),
      { ...withDefaults(REGEXP_REPLACE_NTH, VARCHAR, 3, [FIRST, FIRST, NO_FLAGS]), required: 4 },
    ],
  },
  {
    names: ['regexp_extract'],
    description:
      'The first match, or one of its groups; the empty text if there is none. Optional: which group, and flags. As in DuckDB, `\\b` is the border of a word, `\\w` is ASCII, and `.` is no line break.',
    example: ["regexp_extract('a1b22', 'b(\\d+)', 1)", '22'],
    overloads: [
      {
        params: [VARCHAR, VARCHAR, INTEGER, VARCHAR],
        required: 2,
        build: ([text, pattern, group = WHOLE, flags = NO_FLAGS]) =>
          call(REGEXP_EXTRACT, VARCHAR, text, pattern, flags, group),
      },
    ],
  },
  {
    names: ['regexp_match'],
    description:
      'The groups of the first match as a list, or the whole match if there are none; NULL without a match. Optional: flags.',
    example: ["regexp_match('a1b22', '([a-z])(\\d\\d)')", '[b, 22]'],
    overloads: [withDefaults(FIRST_GROUPS, listOf(VARCHAR), 2, [NO_FLAGS])],
    replaceable: true,
  },
  {
    names: ['regexp_count'],
    description: 'The number of matches. Optional: the start position, and flags.',
    example: ["regexp_count('a1b22', '\\d+')", '2'],
    overloads: [withDefaults(REGEXP_COUNT, INTEGER, 2, [FIRST, NO_FLAGS])],
  },
  {
    names: ['regexp_instr'],
    description:
      'The position of a match, or 0. Optional: the start position, which match, 1 for the position after it, flags, and which group.',
    example: ["regexp_instr('a1b22', '\\d+', 1, 2)", '4'],
    overloads: [withDefaults(REGEXP_INSTR, INTEGER, 2, [FIRST, FIRST, WHOLE, NO_FLAGS, WHOLE])],
  },
  {
    names: ['regexp_substr'],
    description: 'A match, or NULL. Optional: the start position, which match, flags, and which group.',
    example: ["regexp_substr('a1b22', '\\d+', 1, 2)", '22'],
    overloads: [withDefaults(REGEXP_SUBSTR, VARCHAR, 2, [FIRST, FIRST, NO_FLAGS, WHOLE])],
  },
];
