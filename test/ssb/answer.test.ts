import { expect, test } from 'vitest';
import { type AnswerCell, exactCell, findDifference } from '../../ssb/answer.ts';

const same = (a: AnswerCell, b: AnswerCell): boolean => findDifference([[a]], [[b]], true) === undefined;

test.for<[AnswerCell, AnswerCell, boolean]>([
  [exactCell('1.50'), exactCell('1.5'), true],
  [exactCell('100.00'), exactCell(100), true],
  [exactCell(100), exactCell(1), false],
  [exactCell(2n ** 63n), exactCell(2n ** 63n + 1n), false],
  [0.1 + 0.2, 0.3, true],
  [0.3, 0.300001, false],
  [Number.NaN, Number.NaN, true],
  [Number.NaN, 1, false],
  [Number.POSITIVE_INFINITY, Number.MAX_VALUE, false],
  [0.5, exactCell('0.50'), true],
  [null, exactCell(0), false],
  ['1', exactCell(1), false],
  [true, 'true', false],
])('%j and %j are the same: %s', ([a, b, expected]) => {
  expect([same(a, b), same(b, a)]).toEqual([expected, expected]);
});

test('order counts only if asked for, and repeated rows always do', () => {
  expect(findDifference([['a'], ['b']], [['b'], ['a']], false)).toBeUndefined();
  expect(findDifference([['a'], ['b']], [['b'], ['a']], true)).toBe('row 1 is ("a"), expected ("b")');
  expect(findDifference([['a']], [['a'], ['a']], false)).toBe('row 2 is missing, expected ("a") (1 rows, expected 2)');
});
