import { expect, test } from 'vitest';
import { GROUP_ROWS } from '../../../../ir/formats/encoded.ts';
import { INTEGER, VARCHAR } from '../../../../ir/types.ts';
import { MAX_MERGED_ENTRIES } from '../../../../storage/internal/dictionaries/merged-dictionary.ts';
import { rowRange } from '../../../../storage/internal/encodings/selection.ts';
import { readVector } from '../../../../storage/internal/segments/reader.ts';
import { Storage } from '../../../../storage/internal/storage.ts';
import { columnOf, insert, listOf, remove } from '../../tables.ts';
import { FileSession } from '../file/session.ts';
import { SimulatedFile } from '../file/simulated-file.ts';

const column = (count: number, valueAt: (row: number) => number | string | null) =>
  columnOf(typeof valueAt(1) === 'string' ? VARCHAR : INTEGER, listOf(count, valueAt));

test('order and uniqueness are judged across groups', () => {
  const table = column(GROUP_ROWS, (row) => row);
  const factsWith = (value: number | null) => insert(table, [[value]]).facts(0);
  expect(factsWith(70_000)).toEqual({ sorted: true, unique: true, hasNulls: false, range: { min: 0n, max: 70_000n } });
  expect(factsWith(GROUP_ROWS - 1)).toMatchObject({ sorted: true, unique: false });
  expect(factsWith(-1)).toMatchObject({ sorted: false, unique: true, range: { min: -1n } });
  expect(factsWith(null)).toMatchObject({ sorted: false, hasNulls: true, range: { min: 0n } });
});

test.for([1, 25, 3000, 100_000])('%i distinct values are counted to within 15%', (distinct) => {
  const table = column(150_000, (row) => (row % distinct) * 7);
  expect(Math.abs(table.estimates(0).distinct / distinct - 1)).toBeLessThan(0.15);
});

test('NULL is no distinct value', () => {
  expect(columnOf(VARCHAR, ['a', null, 'a', null]).estimates(0)).toMatchObject({ distinct: 1, nullFraction: 0.5 });
});

test('a histogram has equally many rows in each bucket', () => {
  const { histogram } = column(40_000, (row) => row * row).estimates(0);
  const misses = histogram.map((bound, i) => Math.abs(Math.sqrt(Number(bound)) / 40_000 - i / (histogram.length - 1)));
  expect(histogram).toHaveLength(65);
  expect(Math.max(...misses)).toBeLessThan(0.01);
});

test('the sample has no deleted row', () => {
  const table = column(10_000, (row) => Number(row < 500));
  const ones = listOf(500, (row) => row);
  expect(new Set(remove(table, ones).estimates(0).sample)).toEqual(new Set([0]));
});

test("a large table's sample is made of whole rows, and needs none of its blocks, even after reopening", async () => {
  const file = new SimulatedFile();
  await new FileSession(file).run(`CREATE TABLE t AS SELECT i, i % 4 AS period, nullif(i % 3, 0) * 0.5::DOUBLE AS half,
    'n' || i % 1000 AS name, i * 100000000000000::DECIMAL(30) AS wide FROM generate_series(0, ${16 * GROUP_ROWS - 1}) s(i)`);
  const table = new Storage({}, file).snapshot().table('t');
  const [ids, ...others] = table.columns.map((_, at) => table.estimates(at).sample);
  expect(ids.length).toBeGreaterThan(200);
  expect(others).toEqual([
    ids.map((i) => i % 4),
    ids.map((i) => (i % 3) * 0.5 || null),
    ids.map((i) => `n${i % 1000}`),
    ids.map((i) => BigInt(i) * 10n ** 14n),
  ]);
  expect(new Set(others[0]).size).toBe(4);
  expect(table.groups.flatMap(({ segments }) => segments).some(({ block }) => block.inMemory)).toBe(false);
});

test('dictionaries merge in the order of UTF-8 bytes', () => {
  const first = column(GROUP_ROWS, (row) => ['b', '😀'][row % 2]);
  const table = insert(first, [['a'], ['\uffff']]);
  const translations = table.rowGroups([{ index: 0, coded: true }]).map(({ segments }) => segments[0].translation);
  expect(table.dictionary(0)?.values).toEqual(['a', 'b', '\uffff', '😀']);
  expect(translations).toEqual([Int32Array.of(1, 3), Int32Array.of(0, 2)]);
});

test('plain text, or too many entries, leave no merged dictionary', () => {
  expect(column(10_000, (row) => `${row}`).dictionary(0)).toBeUndefined();
  expect(column(2 * MAX_MERGED_ENTRIES + 2, (row) => `${row >> 1}`).dictionary(0)).toBeUndefined();
});

test('an entry list holds dictionaries end to end', () => {
  const table = column(2 * GROUP_ROWS, (row) => (row < GROUP_ROWS ? ['b', 'c'] : ['a', 'b'])[row % 2]);
  const positions = table
    .rowGroups([{ index: 0, coded: true, listed: { overflow: 4 } }])
    .map(({ segments }) => [...readVector(segments[0], INTEGER, rowRange(0, 2)).values]);
  expect(table.entryList(0)?.values()).toEqual(['b', 'c', 'a', 'b']);
  expect(positions).toEqual([
    [0, 1],
    [2, 3],
  ]);
});

test('a small write extends the merged dictionary', () => {
  const first = column(GROUP_ROWS, (row) => `m${100 + (row % 100)}`);
  expect(first.dictionary(0)?.values).toHaveLength(100);
  const table = insert(first, [['z'], ['m150'], ['m150!'], ['a']]);
  const [old, added] = table.rowGroups([{ index: 0, coded: true }]).map(({ segments }) => segments[0].translation);
  const entries = table.dictionary(0)?.values ?? [];
  expect(Array.from(old ?? [], (code) => entries[code])).toEqual(first.dictionary(0)?.values);
  expect([entries.length, added]).toEqual([103, Int32Array.of(0, 51, 52, 102)]);
});
