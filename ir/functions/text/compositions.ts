import { caseOf, compare } from '../../expressions/build.ts';
import { BLOB, VARCHAR } from '../../types.ts';
import { formula } from '../composition.ts';
import type { ScalarEntry } from '../definition.ts';
import { integerLiteral, textLiteral } from '../typing/constants.ts';

const escapedLike = (name: string, operator: string, written: string, result: string): ScalarEntry => ({
  names: [name],
  description: `${written} with an escape character.`,
  example: [`${name}('a%', 'A!%', '!')`, result],
  overloads: [
    formula([VARCHAR, VARCHAR, VARCHAR], (f, text, pattern, sign) =>
      f(operator, text, f('like_escape', pattern, sign)),
    ),
  ],
});

export const TEXT_COMPOSITIONS: readonly ScalarEntry[] = [
  escapedLike('ilike_escape', '~~*', 'ILIKE', 'true'),
  escapedLike('not_like_escape', '!~~', 'NOT LIKE', 'true'),
  escapedLike('not_ilike_escape', '!~~*', 'NOT ILIKE', 'false'),
  {
    names: ['bit_length'],
    description: 'The number of bits, in UTF-8.',
    example: ["bit_length('a€')", '32'],
    overloads: [VARCHAR, BLOB].map((type) => formula([type], (f, x) => f('*', f('octet_length', x), 8))),
  },
  {
    names: ['unicode', 'ord'],
    description: 'As `ascii`, but -1 for an empty text.',
    example: ["unicode('')", '-1'],
    overloads: [
      formula([VARCHAR], (f, x) => caseOf([[compare('=', x, textLiteral('')), integerLiteral(-1)]], f('ascii', x))),
    ],
  },
  {
    names: ['regexp_escape'],
    description: 'A regular expression that matches just this text.',
    example: ["regexp_escape('1.5*')", '1\\.5\\*'],
    overloads: [formula([VARCHAR], (f, x) => f('regexp_replace', x, '[ -/:-@[-^`{-~]', '\\\\\\&', 'g'))],
  },
];
