import { expect, test } from 'vitest';
import { GROUP_ROWS } from '../../../../ir/formats/encoded.ts';
import type { Scalar } from '../../../../ir/scalar.ts';
import { BIGINT, DOUBLE, INTEGER, type SqlType, VARCHAR } from '../../../../ir/types.ts';
import { mix } from '../../../../storage/hash.ts';
import { blocksOf } from '../../../../storage/internal/segment.ts';
import { settleFormats } from '../../../../storage/internal/segments/settle.ts';
import { columnOf, contentsOf, formatsOf, insert, listOf } from '../../tables.ts';

const below = (limit: number, row: number): number => (mix(row, 2) >>> 0) % limit;

test.for<[string, SqlType, (row: number) => Scalar, string]>([
  ['one value', INTEGER, () => 7, 'constant'],
  ['small numbers', INTEGER, (row) => below(50, row), 'bitpack:6'],
  ['a narrow range', INTEGER, (row) => 20_000_000 + below(1000, row), 'for(bitpack:10)'],
  ['a dense key', INTEGER, (row) => 1_000_000 + row, 'for64(bitpack:6, plain:i32)'],
  ['long runs', INTEGER, (row) => below(1024, row >> 4) | 512, 'rle(for(bitpack:9), bitpack:16)'],
  ['few large numbers', INTEGER, (row) => below(4, row) * 123_456_789, 'dict:i32(bitpack:2)'],
  ['a steady clock', BIGINT, (row) => 1_000_000 * row, 'delta(constant, bitpack:36)'],
  ['measurements', DOUBLE, (row) => Math.sin(row), 'plain:f64'],
  ['short runs', INTEGER, (row) => below(2 ** 30, row >> 2), 'rle_bitmap(bitpack:30)'],
  [
    'a few outliers',
    INTEGER,
    (row) => (row % 500 === 7 ? 2 ** 30 + row : below(30_000, row)),
    'pfor(bitpack:15, bitpack:31, bitpack:16)',
  ],
  ['prices', DOUBLE, (row) => below(100_000, row) / 100, 'alp(bitpack:17, constant, bitpack:16)'],
  ['singles', DOUBLE, (row) => Math.fround(Math.sin(row)), 'float32(plain:i32)'],
  ['categories', VARCHAR, (row) => `kind ${below(5, row)}`, 'dict:text(bitpack:3)'],
  ['names', VARCHAR, (row) => `name ${row}`, 'fsst(delta(for(bitpack:2), bitpack:18))'],
])('the format for %s', ([, type, valueAt, format]) => {
  expect(formatsOf(columnOf(type, listOf(GROUP_ROWS, valueAt)))).toEqual([format]);
});

test('a column keeps its width unless another is much better', () => {
  const limits = [1024, 512, 4];
  const values = listOf(3 * GROUP_ROWS, (row) => below(limits[row >> 16], row));
  expect(formatsOf(columnOf(INTEGER, values))).toEqual(['bitpack:10', 'bitpack:10', 'bitpack:2']);
});

test('segments share a dictionary until a new value comes', () => {
  const values = listOf(GROUP_ROWS, (row) => `kind ${row % 5}`);
  const table = columnOf(VARCHAR, values);
  const blocksWith = (value: string) => new Set(insert(table, [[value]]).groups.flatMap(blocksOf)).size;
  expect([blocksWith('kind 3'), blocksWith('new')]).toEqual([3, 4]);
});

test('a dictionary of numbers gathers rare values, and is then shared', () => {
  const rare = (row: number) => 100 + ((row >> 16) % 2);
  const values = listOf(4 * GROUP_ROWS, (row) => 1_000_003 * (row % 9 > 0 ? below(100, row) : rare(row)));
  const table = columnOf(INTEGER, values);
  expect(new Set(table.groups.flatMap(blocksOf)).size).toBe(4 + 2);
  expect(contentsOf(table).every(([value], row) => value === values[row])).toBe(true);
});

test('a checkpoint brings a narrower first segment into the prevailing format', () => {
  const values = listOf(3 * GROUP_ROWS, (row) => (row % 7 === 0 ? null : below(row < GROUP_ROWS ? 512 : 1024, row)));
  const table = columnOf(INTEGER, values);
  const settled = settleFormats(table);
  expect([formatsOf(table)[0], ...formatsOf(settled)]).toEqual(['bitpack:9', 'bitpack:10', 'bitpack:10', 'bitpack:10']);
  expect(contentsOf(settled).every(([value], row) => value === values[row])).toBe(true);
});

test('a long text among many NULLs is stored once', () => {
  const values = listOf(GROUP_ROWS, (row) => (row === 9 ? 'x'.repeat(100_000) : null));
  const blocks = columnOf(VARCHAR, values).groups.flatMap(blocksOf);
  expect(blocks.reduce((sum, { size }) => sum + size, 0)).toBeLessThan(120_000);
});
