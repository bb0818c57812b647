import { expect, test } from 'vitest';
import { shownText } from '../../playground/result/cell-text.ts';
import { fieldsOf } from '../../playground/result/chart-design.ts';

test.for([
  [222.39999999999998, '222.4'],
  [12345678901.25, '12345678901.25'],
  [-999999999999.9, '-999999999999.9'],
  [1700000000.125, '1700000000.125'],
  [1234567890123.4502, '1234567890123.45'],
  [1234567890123456, '1234567890123456'],
  [1e-7 / 3, '3.33333333333e-8'],
] as const)('the double %s loses its noise, and keeps its cents', ([double, text]) => {
  expect(shownText(double, { name: 'x', type: 'DOUBLE' })).toBe(text);
});

test('so do those within a nested value', () => {
  expect(shownText({ a: [0.1 + 0.2, null] }, { name: 'x', type: 'STRUCT(a DOUBLE[])' })).toBe("{'a': [0.3, NULL]}");
});

test('a chart tells the text NULL from a missing value', () => {
  const [{ labels }] = fieldsOf([{ name: 'x', type: 'VARCHAR' }], [[null], ['NULL']]);
  expect(labels).toEqual(['NULL', "'NULL'"]);
});
