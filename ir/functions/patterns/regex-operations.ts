import { countCharacters } from '../../characters.ts';
import { invalidArgument } from '../../errors.ts';
import type { Call } from '../../expressions/expression.ts';
import { isConstant } from '../../expressions/traverse.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import type { RegexUse } from '../../regex/program.ts';
import { cachedProgram } from '../../regex/programs.ts';
import type { Scalar } from '../../scalar.ts';
import { latestOf } from '../operation.ts';
import { nthMatch, replaced, visitMatches } from './regex-backtracking.ts';
import { compileDuckDbFullRegex, compileDuckDbRegex, compileRegex } from './regex-syntax.ts';

// Each operation's `otherwise` gets its errors, and the patterns that need backtracking.

type Dialect = (pattern: string, flags: string) => RegExp;

/** The `prepare` of an operation whose constants are a pattern, its flags, and perhaps the number of a group. */
export const preparing =
  (name: string, compile: Dialect, use: (groups: number, flags: string, group: number) => RegexUse) =>
  ([pattern, flags, group = 0]: readonly Scalar[], call?: Call) => {
    if (Number(group) < 0) return undefined;
    const isOneOfMany = call !== undefined && !isConstant(call.args[1]);
    return cachedProgram(
      `${name} ${group} ${isOneOfMany} ${String(flags).length} ${flags}${pattern}`,
      () => compile(String(pattern), String(flags)),
      (groups) => ({ ...use(groups, String(flags), Number(group)), isOneOfMany }),
    );
  };

/** An `otherwise` from a function whose parameters have the forms of the operands' types. */
export const taking =
  <Operands extends Scalar[]>(compute: (...operands: Operands) => Scalar) =>
  (operands: readonly Scalar[]): Scalar =>
    compute(...(operands as Operands));

/** A leading `.*` does not change whether there is a match, but makes each failure take quadratic time. */
const withoutLeadingAny = latestOf((pattern, flags) =>
  /[qx]/.test(flags) ? pattern : pattern.replace(/^\.\*\??(?![?*+{]|\(\?)/, ''),
);

/** `(text, pattern, flags)`: whether there is a match. */
const testing = (name: string, compile: Dialect, simplify = (pattern: string, _flags: string) => pattern) =>
  prebuiltOperation(
    {
      set: 'regex',
      name,
      parameters: ['text', 'constant', 'constant'],
      result: 'i32',
      prepare: preparing(name, compile, () => ({})),
      otherwise: taking((text: string, pattern: string, flags: string) =>
        nthMatch(text, compile(simplify(pattern, flags), flags)) ? 1 : 0,
      ),
    },
    {
      totalFor([, pattern, flags]) {
        try {
          return typeof pattern === 'string' && typeof flags === 'string' && Boolean(compile(pattern, flags));
        } catch {
          return false;
        }
      },
    },
  );

export const REGEXP_LIKE = testing('regexp_like', compileRegex, withoutLeadingAny);

export const REGEXP_MATCHES = testing('regexp_matches', compileDuckDbRegex);

export const REGEXP_FULL_MATCH = testing('regexp_full_match', compileDuckDbFullRegex);

export const REGEX_TESTS = [REGEXP_LIKE, REGEXP_MATCHES, REGEXP_FULL_MATCH];

export const REGEXP_EXTRACT = prebuiltOperation({
  set: 'regex',
  name: 'regexp_extract',
  parameters: ['text', 'constant', 'constant', 'constant'],
  result: 'text',
  prepare: preparing('extract', compileDuckDbRegex, (_groups, _flags, group) => ({ captured: [group] })),
  otherwise: taking((text: string, pattern: string, flags: string, group: number) => {
    if (group < 0) throw invalidArgument('regexp_extract counts groups from 0');
    return nthMatch(text, compileDuckDbRegex(pattern, flags))?.[group] ?? '';
  }),
});

const preparingToReplace = preparing('replace', compileRegex, (groups, flags) => ({
  captured: [1, 2, 3, 4, 5, 6, 7, 8, 9].slice(0, groups),
  isGlobal: flags.includes('g'),
}));

export const REGEXP_REPLACE = prebuiltOperation({
  set: 'regex',
  name: 'regexp_replace',
  parameters: ['text', 'constant', 'text', 'constant'],
  result: 'text',
  prepare: preparingToReplace,
  otherwise: taking((text: string, pattern: string, template: string, flags: string) =>
    replaced(text, compileRegex(pattern, flags), template, 1, flags.includes('g') ? 0 : 1),
  ),
});

export const REGEXP_REPLACE_NTH = prebuiltOperation({
  set: 'regex',
  name: 'regexp_replace_nth',
  parameters: ['text', 'constant', 'text', 'i32', 'i32', 'constant'],
  result: 'text',
  prepare: preparingToReplace,
  otherwise: taking((text: string, pattern: string, template: string, start: number, nth: number, flags: string) => {
    if (nth < 0) throw invalidArgument('regexp_replace counts matches from 1, or takes 0 for all');
    return replaced(text, compileRegex(pattern, flags), template, start, nth);
  }),
});

export const REGEXP_COUNT = prebuiltOperation({
  set: 'regex',
  name: 'regexp_count',
  parameters: ['text', 'constant', 'i32', 'constant'],
  result: 'i32',
  prepare: preparing('count', compileRegex, () => ({ captured: [] })),
  otherwise: taking((text: string, pattern: string, start: number, flags: string) => {
    let count = 0;
    visitMatches(text, compileRegex(pattern, flags), start, () => ++count > 0);
    return count;
  }),
});

/** Group 1 of a pattern that has none is the whole match. */
const groupAmong = (groups: number, group: number): number => (groups === 0 && group === 1 ? 0 : group);

const preparingGroup = preparing('group', compileRegex, (groups, _, group) => ({
  captured: [groupAmong(groups, group)],
}));

export const REGEXP_SUBSTR = prebuiltOperation(
  {
    set: 'regex',
    name: 'regexp_substr',
    parameters: ['text', 'constant', 'i32', 'i32', 'constant', 'constant'],
    result: 'text',
    prepare: preparingGroup,
    otherwise: taking((text: string, pattern: string, start: number, nth: number, flags: string, group: number) => {
      if (nth < 1 || group < 0) throw invalidArgument('regexp_substr counts matches from 1, and groups from 0');
      const match = nthMatch(text, compileRegex(pattern, flags), start, nth);
      return match?.[groupAmong(match.length - 1, group)] ?? null;
    }),
  },
  { yieldsNull: true },
);

const withIndices = latestOf((pattern, flags) => {
  const regex = compileRegex(pattern, flags);
  return new RegExp(regex, `${regex.flags}d`);
});

export const REGEXP_INSTR = prebuiltOperation({
  set: 'regex',
  name: 'regexp_instr',
  parameters: ['text', 'constant', 'i32', 'i32', 'i32', 'constant', 'constant'],
  result: 'i32',
  prepare: preparingGroup,
  otherwise: taking(
    (text: string, pattern: string, start: number, nth: number, end: number, flags: string, group: number) => {
      if (nth < 1 || group < 0) throw invalidArgument('regexp_instr counts matches from 1, and groups from 0');
      if (end !== 0 && end !== 1)
        throw invalidArgument('regexp_instr takes 0 for the start of a match, or 1 for its end');
      const match = nthMatch(text, withIndices(pattern, flags), start, nth);
      const bounds = match?.indices?.[groupAmong(match.length - 1, group)];
      return bounds ? countCharacters(text.slice(0, bounds[end])) + 1 : 0;
    },
  ),
});
