import { describe, expect, test } from 'vitest';
import { call, literal } from '../../ir/expressions/build.ts';
import type { Call } from '../../ir/expressions/expression.ts';
import * as operations from '../../ir/functions/patterns/regex-operations.ts';
import { constantsOf, type PrebuiltOperation } from '../../ir/prebuilt/function.ts';
import type { Scalar } from '../../ir/scalar.ts';
import { INTEGER, VARCHAR } from '../../ir/types.ts';
import { withComparison } from '../support/oracle.ts';
import { Choices } from './choices.ts';
import { seeds } from './settings.ts';

const CHARACTERS = [...'aaabbbcAB01 _\néЖжſK€中😀'];
const SETS = String.raw`a b . [ab] [^a] [a-cЖ-я] [^\n€] \d \w \W \s [[:upper:]] [^[:alpha:]0] [😀-😎]`.split(' ');

interface Syntax {
  readonly sets: readonly string[];
  readonly positions: readonly string[];
  /** RE2 has its own rules for a round of a repeat that is empty, or that passes a group by. */
  readonly repeatsGroups: boolean;
}

const POSTGRES: Syntax = {
  sets: [...SETS, '[\\W1]', '[^\\Da]'],
  positions: String.raw`^ $ \y \Y \m \M (?=a) (?!\w|$) (?<=b) (?<![aж])`.split(' '),
  repeatsGroups: true,
};

const DUCKDB: Syntax = { sets: [...SETS, '\\pL', '\\p{Cyrillic}'], positions: ['^', '$', '\\b'], repeatsGroups: true };

function pattern(choices: Choices, syntax: Syntax, depth = 2): string {
  const count = () => choices.pick(['*', '+', '?', '{2}', '{0,2}', '{1,3}', '{2,}']) + choices.maybe(4, () => '?');
  const single = () => choices.pick(choices.oneIn(2) ? syntax.sets : CHARACTERS) + choices.maybe(3, count);
  const group = () =>
    `${choices.pick(['(', '(', '(?:'])}${pattern(choices, syntax, depth - 1)})${syntax.repeatsGroups ? choices.maybe(2, count) : ''}`;
  const piece = () =>
    choices.oneIn(8) ? choices.pick(syntax.positions) : depth && choices.oneIn(3) ? group() : single();
  return choices.some(1, choices.oneIn(3) ? 3 : 1, () => choices.some(0, 4, piece).join('')).join('|');
}

/** Some have runs that are longer than a vector. Those would take a backtracking engine too long under nested repeats. */
const text = (choices: Choices, longestRun = 1): string =>
  choices
    .some(0, 7, () => choices.pick(CHARACTERS).repeat(1 + choices.below(choices.oneIn(4) ? longestRun : 1)))
    .join('');

/** Compares an operation's automaton with the host's engine, which is what its `otherwise` runs. */
function expectAsHost(operation: PrebuiltOperation, ...operands: Scalar[]): void {
  const { prebuilt } = operation;
  const args = operands.map((value) => literal(typeof value === 'string' ? VARCHAR : INTEGER, value));
  const site = call(operation, prebuilt.result === 'text' ? VARCHAR : INTEGER, ...args) as Call;
  if (!prebuilt.prepare?.(constantsOf(prebuilt, operands), site)) expect.fail(`no automaton for ${operands[1]}`);
  const [actual, expected] = [operation.evaluate(operands, site), prebuilt.otherwise?.(operands, 0, site)];
  if (actual !== expected) expect(actual, `${operation.name} ${JSON.stringify(operands)}`).toBe(expected);
}

test("classes hold the characters that they do in JavaScript's, throughout Unicode", () => {
  const planes = Array.from({ length: 0x110000 / 0x800 }, (_, block) =>
    block === 0xd800 / 0x800
      ? ''
      : String.fromCodePoint(...Array.from({ length: 0x800 }, (_, at) => block * 0x800 + at)),
  );
  for (const [runs, flags] of [
    ['\\w+', ''],
    ['[^[:graph:]]+', ''],
    ['[[:upper:]]+|[ǅ-ϴ]+', 'i'],
    ['[k-s]', 'i'],
  ])
    expectAsHost(operations.REGEXP_REPLACE, planes.join(''), runs, '.', `g${flags}`);
});

describe.for(seeds(1))('regular expressions, seed %i', (seed) => {
  test("match as JavaScript's do", () => {
    const choices = Choices.seeded(seed);
    for (let round = 0; round < 150; round++) {
      const depth = choices.below(3);
      const [postgres, duckdb] = [POSTGRES, DUCKDB].map((syntax) => pattern(choices, syntax, depth));
      const [flags, options, group] = [
        choices.pick(['', '', 'i', 'n']),
        choices.pick(['', 'i', 's']),
        choices.below(4),
      ];
      for (const subject of choices.some(8, 8, () => text(choices, depth ? 1 : 24))) {
        const [start, nth] = [1 + choices.below(3), 1 + choices.below(2)];
        expectAsHost(operations.REGEXP_LIKE, subject, postgres, flags);
        expectAsHost(operations.REGEXP_REPLACE, subject, postgres, '<\\&|\\1|\\2|\\3|\\6\\\\\\0>\\', `g${flags}`);
        expectAsHost(operations.REGEXP_COUNT, subject, postgres, start, flags);
        expectAsHost(operations.REGEXP_INSTR, subject, postgres, start, nth, nth % 2, flags, group);
        expectAsHost(operations.REGEXP_REPLACE_NTH, subject, postgres, '<\\1>', start, nth - 1, flags);
        expectAsHost(operations.REGEXP_SUBSTR, subject, postgres, start, nth, flags, group);
        expectAsHost(operations.REGEXP_EXTRACT, subject, duckdb, options, group);
        expectAsHost(operations.REGEXP_FULL_MATCH, subject, duckdb, options);
      }
    }
  });

  test('match when the DFA outgrows its cache again and again', () => {
    const choices = Choices.seeded(seed);
    const subject = choices.some(40_000, 40_000, () => choices.pick(['a', 'b'])).join('');
    expectAsHost(operations.REGEXP_REPLACE, subject, '(a[ab]{13})(bbbbbb)', '\\2-\\1', 'g');
    expectAsHost(operations.REGEXP_LIKE, subject, 'a[ab]{14}$', '');
  });

  test("match as DuckDB's do", () =>
    withComparison('duckdb', async (comparison) => {
      const choices = Choices.seeded(seed);
      const syntax = { ...DUCKDB, repeatsGroups: false };
      const rows = choices.some(200, 200, (id) => `(${id}, '${text(choices, 24)}', '${pattern(choices, syntax, 1)}')`);
      await comparison.exec(
        `CREATE TABLE t (id INTEGER, s TEXT, p TEXT); INSERT INTO t VALUES ${rows}, (-1, NULL, 'a')`,
      );
      await comparison.expectSame('SELECT id, s, p, regexp_matches(s, p), regexp_extract(s, p) FROM t');
      for (const each of choices.some(5, 5, () => `'(${pattern(choices, syntax, 1)})'`))
        await comparison.expectSame(
          `SELECT id, s, regexp_matches(s, ${each}), regexp_full_match(s, ${each}, 's'), regexp_extract(s, ${each}, 1) FROM t`,
        );
    }));
});
