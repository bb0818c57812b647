import { call } from '../../expressions/build.ts';
import { simplifyNode } from '../../expressions/simplify.ts';
import { oncePerValue } from '../../prebuilt/prepared-text.ts';
import { VARCHAR } from '../../types.ts';
import type { ScalarEntry } from '../definition.ts';
import { textLiteral } from '../typing/constants.ts';

/** An escaped character, a set in brackets, or any other character. */
const PART = /\\(.)|\[(!?)(\]?[^\]]*)\]|./gsu;

const NOTHING = '[^\\s\\S]';

const literally = (character: string): string => character.replace(/[!-/:-@[-^`{-~]/, '\\$&');

/** The members of a set. A range that runs backwards is empty. */
const membersOf = (set: string): string =>
  set.replace(/(.)-(.)|./gsu, (member, first = '', last = '') => {
    if (!first) return literally(member);
    return Number(first.codePointAt(0)) <= Number(last.codePointAt(0)) ? `${literally(first)}-${literally(last)}` : '';
  });

const GLOB_AS_REGEX = oncePerValue('glob_as_regex', (glob: string) =>
  glob.replace(PART, (part, escaped?: string, negation?: string, set?: string) => {
    if (set !== undefined) {
      const members = membersOf(set);
      return members ? `[${negation && '^'}${members}]` : negation && set ? '.' : NOTHING;
    }
    if (part === '*' || part === '?') return part === '*' ? '.*' : '.';
    // A set that is never closed, or an escape of nothing, matches no text.
    return part === '[' || part === '\\' ? NOTHING : literally(escaped ?? part);
  }),
);

export const GLOB: ScalarEntry = {
  names: ['~~~'],
  replaceable: true,
  description: '`GLOB`: whether the whole text matches a pattern with `*`, `?`, `[a-z]` and `[!a-z]`.',
  example: ["'data.csv' GLOB '*.[ct]sv'", 'true'],
  overloads: [
    {
      params: [VARCHAR, VARCHAR],
      build: ([text, pattern], { apply }) =>
        apply('regexp_full_match', [text, simplifyNode(call(GLOB_AS_REGEX, VARCHAR, pattern)), textLiteral('s')]),
    },
  ],
};
