import { expect, test, vi } from 'vitest';
import { GROUP_ROWS } from '../../../../ir/formats/encoded.ts';
import type { Scalar } from '../../../../ir/scalar.ts';
import { parseScalar } from '../../../../ir/scalar.ts';
import { BIGINT, DOUBLE, INTEGER, INTERVAL, type SqlType, VARCHAR } from '../../../../ir/types.ts';
import { updateRows } from '../../../../storage/internal/writes/update.ts';
import { vectorOf } from '../../../../storage/vectors/builder.ts';
import { contentsOf, emptyTable, insert, listOf, remove } from '../../tables.ts';
import { fakeThreads } from '../loading/fake-threads.ts';

const keyed = (types: SqlType[], primary = false) => emptyTable(types, [{ primary, columns: [...types.keys()] }]);

test.for<[string, SqlType, Scalar, Scalar]>([
  ['integers', INTEGER, 1, 1],
  ['wide integers', BIGINT, 2n ** 60n, 2n ** 60n],
  ['texts', VARCHAR, 'é', 'é'],
  ['both zeros', DOUBLE, 0, -0],
  ['NaNs', DOUBLE, NaN, NaN],
  ['intervals of one length', INTERVAL, parseScalar(INTERVAL, '1 day'), parseScalar(INTERVAL, '24 hours')],
])('equal %s are duplicates', ([, type, first, second]) => {
  expect(() => insert(keyed([type]), [[first], [second]])).toThrow('duplicate key');
  expect(() => insert(insert(keyed([type]), [[first]]), [[second]])).toThrow('duplicate key');
});

test('a key of several columns is named with its values', () => {
  const table = insert(insert(keyed([INTEGER, VARCHAR], true), [[1, 'x']]), [[1, 'y']]);
  expect(() => insert(table, [[1, 'x']])).toThrow('duplicate key (a, b) = (1, "x") violates the PRIMARY KEY of "t"');
});

test('NULL repeats in a UNIQUE key, and is refused in a PRIMARY KEY', () => {
  const rows = Array(2).fill([1, null]);
  expect(insert(keyed([INTEGER, VARCHAR]), rows).rowCount).toBe(2);
  expect(() => insert(keyed([INTEGER, VARCHAR], true), rows)).toThrow('null value in column "b"');
});

test('rows can swap their keys', async () => {
  const vectors = [vectorOf(INTEGER, [2, 1]), vectorOf(BIGINT, [0, 1])];
  const { table } = await updateRows(insert(keyed([INTEGER]), [[1], [2]]), { count: 2, vectors }, fakeThreads(1));
  expect(contentsOf(table)).toEqual([[2], [1]]);
});

const names = listOf(2 * GROUP_ROWS, (row) => [`name ${row}`]);

test('a duplicate is found in another group of the same write', () => {
  expect(() => insert(keyed([VARCHAR]), [...names, ['name 7']])).toThrow('("name 7")');
});

test('each state of a table has its own keys', () => {
  const table = insert(keyed([VARCHAR]), names);
  expect(insert(remove(table, [7]), [['name 7']]).rowCount).toBe(names.length);
  expect(() => insert(table, [['new'], ['name 7']])).toThrow('("name 7")');
  expect(insert(table, [['new']]).rowCount).toBe(names.length + 1);
});

test('a key is found among codes for symbols, with or without escapes', () => {
  const texts = [...names.slice(0, 30_000).map(([name]) => [`${name} of the list`]), ['\u0001é☃~'], ['']];
  const table = insert(keyed([VARCHAR]), texts);
  expect(table.segments(0)[0].encoded.kind).toBe('fsst');
  for (const at of [0, 12_345, -2, -1]) expect(() => insert(table, [texts.at(at)])).toThrow('duplicate key');
});

test('once a key is indexed, a small insert reads no full group', () => {
  const table = insert(insert(keyed([VARCHAR]), names), [['first']]);
  const pins = table.segments(0).map(({ block }) => vi.spyOn(block, 'pin'));
  insert(table, [['second']]);
  expect(pins.map(({ mock }) => mock.calls.length > 0)).toEqual([false, false, true]);
});

test('the index counts as memory until the last state of its table is freed', () => {
  const empty = keyed([VARCHAR]);
  const { memory } = empty;
  const reserved = () => memory.heldBytes + memory.clock.bytes - memory.usedBytes;
  const [before, loaded] = [reserved(), insert(empty, names)];
  expect(reserved()).toBe(before);
  const extended = insert(loaded, [['first']]);
  for (const table of [empty, loaded]) table.release();
  expect(reserved() - before).toBeGreaterThan(4 * names.length);
  extended.release();
  expect(reserved()).toBe(before);
});

test('repeated lookups come to name just the rows of their keys', () => {
  const table = insert(keyed([VARCHAR]), names);
  const picks = () => {
    const lookup = table.lookUp(() => ['name 9', 'name 7']);
    return [0, 1].map((group) => lookup?.rowsIn(group));
  };
  expect(picks()).toEqual([undefined, undefined]);
  for (let round = 0; round < 40; round++) picks();
  expect(picks()).toEqual([Int32Array.of(7, 9), Int32Array.of()]);
});
