import { invalidArgument } from '../../errors.ts';
import { nextCharacter, TextWriter } from '../../long-text.ts';
import { pack } from '../../nested.ts';
import { prebuiltOperation } from '../../prebuilt/operation.ts';
import { listOf } from '../../types.ts';
import { nthMatch, visitMatches } from '../patterns/regex-backtracking.ts';
import { preparing, taking } from '../patterns/regex-operations.ts';
import { compileDuckDbRegex, compileRegex } from '../patterns/regex-syntax.ts';
import { TEXTS } from './primitives.ts';

// The operations that make lists from the matches of a pattern. `otherwise` gets the patterns that need backtracking.

/** The packed elements that are made of each match. */
function packedMatches(text: string, regex: RegExp, elementsOf: (match: RegExpExecArray) => string): string {
  const writer = new TextWriter();
  visitMatches(text, regex, 1, (match) => {
    writer.add(elementsOf(match));
    return true;
  });
  return writer.text;
}

/**
 * An empty match at either end of the text, or right after another match, separates nothing. In DuckDB it makes the
 * next character a part of its own.
 */
const splitting = (name: string, compile: typeof compileRegex, isolates: boolean) =>
  prebuiltOperation({
    set: 'regex',
    name,
    parameters: ['text', 'constant', 'constant'],
    result: 'text',
    prepare: preparing(name, compile, () => ({ captured: [] })),
    otherwise: taking((text: string, pattern: string, flags: string) => {
      let start = 0;
      const cut = (end: number, next: number) => {
        const part = pack(TEXTS, [text.slice(start, end)]);
        start = next;
        return part;
      };
      const parts = packedMatches(text, compile(pattern, flags), ({ index, 0: { length } }) => {
        const before = length > 0 || (index > start && index < text.length) ? cut(index, index + length) : '';
        const next = nextCharacter(text, index);
        return isolates && length === 0 && next < text.length ? before + cut(next, next) : before;
      });
      return parts + cut(text.length, text.length);
    }),
  });

export const SPLIT_AT_MATCHES = splitting('regexp_split', compileRegex, false);
export const SPLIT_AT_DUCKDB_MATCHES = splitting('string_split_regex', compileDuckDbRegex, true);

function groupOf(match: RegExpExecArray, group: number): string | null {
  if (group >= match.length) throw invalidArgument(`the pattern has no group ${group}`);
  return match[group] ?? null;
}

/** `(text, pattern, flags, group)`. */
export const EXTRACT_ALL = prebuiltOperation({
  set: 'regex',
  name: 'regexp_extract_all',
  parameters: ['text', 'constant', 'constant', 'constant'],
  result: 'text',
  prepare: preparing('extract_all', compileDuckDbRegex, (groups, _, group) => ({
    captured: existing(groups, [group]),
  })),
  otherwise: taking((text: string, pattern: string, flags: string, group: number) =>
    packedMatches(text, compileDuckDbRegex(pattern, flags), (match) =>
      pack(TEXTS, group < 0 ? [] : [groupOf(match, group)]),
    ),
  ),
});

const firstGroups = (count: number): number[] => Array.from({ length: count }, (_, at) => at + 1);

/** `(text, pattern, flags, count, count)`: a struct of the first groups for each match. */
export const EXTRACT_GROUPS = prebuiltOperation({
  set: 'regex',
  name: 'regexp_extract_groups',
  parameters: ['text', 'constant', 'constant', 'constant', 'i32'],
  result: 'text',
  prepare: preparing('extract_groups', compileDuckDbRegex, (groups, _, count) => ({
    captured: existing(groups, firstGroups(count)),
  })),
  otherwise: taking((text: string, pattern: string, flags: string, count: number) =>
    packedMatches(text, compileDuckDbRegex(pattern, flags), (match) =>
      pack(listOf(TEXTS), [
        pack(
          TEXTS,
          firstGroups(count).map((group) => groupOf(match, group)),
        ),
      ]),
    ),
  ),
});

/** `(text, pattern, flags)`: the groups of the first match, or the whole if there are none. */
export const FIRST_GROUPS = prebuiltOperation(
  {
    set: 'regex',
    name: 'regexp_match',
    parameters: ['text', 'constant', 'constant'],
    result: 'text',
    prepare: preparing('match', compileOnce, (groups) => ({ captured: groups > 0 ? firstGroups(groups) : [0] })),
    otherwise: taking((text: string, pattern: string, flags: string) => {
      const match = nthMatch(text, compileOnce(pattern, flags));
      return match
        ? pack(
            TEXTS,
            match.slice(match.length > 1 ? 1 : 0).map((group) => group ?? null),
          )
        : null;
    }),
  },
  { yieldsNull: true },
);

function compileOnce(pattern: string, flags: string): RegExp {
  if (flags.includes('g')) throw invalidArgument('regexp_match does not take the flag g');
  return compileRegex(pattern, flags);
}

function existing(groups: number, wanted: number[]): number[] {
  const missing = wanted.find((group) => group > groups);
  if (missing !== undefined) throw invalidArgument(`the pattern has no group ${missing}`);
  return wanted;
}
