import { invalidArgument } from '../../errors.ts';
import { call, caseOf, coalesce, compare, isNull, literal } from '../../expressions/build.ts';
import type { Expr } from '../../expressions/expression.ts';
import { unpack } from '../../nested.ts';
import { INTEGER, listOf, structOf, VARCHAR } from '../../types.ts';
import type { Overload, ScalarContext, ScalarEntry } from '../definition.ts';
import { elementType, unlessNull } from '../nested/build.ts';
import { convert } from '../typing/casts.ts';
import { constantOf, integerLiteral, nullOf, textLiteral } from '../typing/constants.ts';
import { single, transformed } from './loops.ts';
import { JOIN, SPLIT, TEXTS } from './primitives.ts';
import { EXTRACT_ALL, EXTRACT_GROUPS, SPLIT_AT_DUCKDB_MATCHES, SPLIT_AT_MATCHES } from './regex-lists.ts';

const EMPTY = textLiteral('');

/** DuckDB leaves a text whole if the separator is NULL. */
const wholeUnless = (text: Expr, separator: Expr, parts: Expr): Expr =>
  caseOf([[isNull(separator), unlessNull(text, single(text))]], parts);

/** For PostgreSQL an empty text has no parts, a NULL separates all characters, and an empty separator nothing. */
export function stringToArray([text, separator, nullText]: readonly Expr[]): Expr {
  const parts = caseOf(
    [
      [compare('=', text, EMPTY), literal(TEXTS, '')],
      [compare('=', separator, EMPTY), unlessNull(text, single(text))],
    ],
    call(SPLIT, TEXTS, text, coalesce([separator, EMPTY])),
  );
  return nullText
    ? transformed(parts, (part) => caseOf([[compare('=', part, nullText), nullOf(VARCHAR)]], part))
    : parts;
}

export const splitAtMatches = ([text, pattern, flags = EMPTY]: readonly Expr[]): Expr =>
  call(SPLIT_AT_MATCHES, TEXTS, text, pattern, flags);

function joined([list, separator, nullText]: readonly Expr[]): Expr {
  const isReady = elementType(list).kind === 'varchar' && !nullText;
  const spell = (element: Expr) => coalesce([convert(element, VARCHAR), nullText ?? nullOf(VARCHAR)]);
  return call(JOIN, VARCHAR, isReady ? list : transformed(list, spell), separator);
}

const NAMED_GROUPS: Overload<ScalarContext> = {
  params: [VARCHAR, VARCHAR, TEXTS, VARCHAR],
  required: 3,
  build([text, pattern, listed, flags = EMPTY]) {
    const names = unpack(TEXTS, constantOf(listed)?.value ?? '');
    if (names.length === 0 || names.includes(null))
      throw invalidArgument('the names of the groups must be a constant list of texts');
    const type = listOf(structOf(names.map((name) => ({ name: String(name), type: VARCHAR }))));
    const count = integerLiteral(names.length);
    return call(EXTRACT_GROUPS, type, text, pattern, flags, count, count);
  },
};

export const SPLITTING: readonly ScalarEntry[] = [
  {
    names: ['string_split', 'str_split', 'split'],
    description: 'The parts between the separators. An empty separator gives the characters.',
    example: ["string_split('a,b,', ',')", "[a, b, '']"],
    overloads: [
      {
        params: [VARCHAR, VARCHAR],
        build(args, { repeatable }) {
          const [text, separator] = args.map(repeatable);
          return wholeUnless(text, separator, call(SPLIT, TEXTS, text, separator));
        },
      },
    ],
  },
  {
    names: ['string_to_array'],
    description:
      'As `string_split`, but an empty text has no parts, an empty separator splits nothing, and NULL gives the characters. Parts that equal a third argument become NULL.',
    example: ["string_to_array('a,-', ',', '-')", '[a, NULL]'],
    overloads: [
      {
        params: [VARCHAR, VARCHAR, VARCHAR],
        required: 2,
        build: (args, { repeatable }) => stringToArray(args.map(repeatable)),
      },
    ],
  },
  {
    names: ['regexp_split_to_array'],
    description: 'The parts between the matches of a pattern. Optional: flags.',
    example: ["regexp_split_to_array('a  b', '\\s+')", '[a, b]'],
    overloads: [{ params: [VARCHAR, VARCHAR, VARCHAR], required: 2, build: splitAtMatches }],
  },
  {
    names: ['string_split_regex', 'str_split_regex'],
    description: "The same, in DuckDB's dialect of patterns.",
    example: ["string_split_regex('a1b', '\\d')", '[a, b]'],
    overloads: [
      {
        params: [VARCHAR, VARCHAR, VARCHAR],
        required: 2,
        build([text, pattern, flags = EMPTY], { repeatable }) {
          const whole = repeatable(text);
          return wholeUnless(whole, pattern, call(SPLIT_AT_DUCKDB_MATCHES, TEXTS, whole, pattern, flags));
        },
      },
    ],
  },
  {
    names: ['regexp_extract_all'],
    description:
      'All matches, or one group of each. With a list of names for the groups, each match is a struct. Optional: flags.',
    example: ["regexp_extract_all('a1b22', '\\d+')", '[1, 22]'],
    overloads: [
      {
        params: [VARCHAR, VARCHAR, INTEGER, VARCHAR],
        required: 2,
        build: ([text, pattern, group = integerLiteral(0), flags = EMPTY]) =>
          call(EXTRACT_ALL, TEXTS, text, pattern, flags, group),
      },
      NAMED_GROUPS,
    ],
  },
  {
    names: ['array_to_string', 'array_to_string_comma_default'],
    description:
      'The elements as text, with a separator or else a comma between them. A NULL is left out, or becomes the third argument.',
    example: ["array_to_string([4, NULL, 5], '-')", '4-5'],
    named: { arr: nullOf(TEXTS), sep: textLiteral(',') },
    overloads: [
      {
        params: ['list', VARCHAR, VARCHAR],
        required: 1,
        build: ([list, separator = textLiteral(','), ...rest]) => joined([list, separator, ...rest]),
      },
    ],
  },
];
