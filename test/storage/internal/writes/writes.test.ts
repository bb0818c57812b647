import { expect, test } from 'vitest';
import { GROUP_ROWS } from '../../../../ir/formats/encoded.ts';
import { withoutPauses } from '../../../../ir/resumable.ts';
import { BIGINT, DOUBLE, INTEGER, VARCHAR } from '../../../../ir/types.ts';
import { alterTable } from '../../../../storage/internal/writes/alter.ts';
import { updateRows } from '../../../../storage/internal/writes/update.ts';
import { Memory } from '../../../../storage/memory/memory.ts';
import { vectorOf } from '../../../../storage/vectors/builder.ts';
import { columnOf, contentsOf, emptyTable, insert, listOf, remove } from '../../tables.ts';
import { fakeThreads } from '../loading/fake-threads.ts';

const counting = (count: number) => listOf(count, (row) => row);

test('small writes leave full groups as they are, and keep the tail short', () => {
  const before = columnOf(INTEGER, counting(GROUP_ROWS));
  let table = remove(before, [5]);
  for (let i = 0; i < 500; i++) table = insert(table, Array(9).fill([i]));
  expect(table.groups[0].segments).toBe(before.groups[0].segments);
  expect(table.groups.length).toBeLessThanOrEqual(6);
  expect([before.rowCount, table.rowCount]).toEqual([GROUP_ROWS, GROUP_ROWS - 1 + 4500]);
});

test('a tail that outgrows a group becomes a full one', () => {
  const table = insert(columnOf(INTEGER, counting(40_000)), Array(30_000).fill([1]));
  expect(table.groups.map(({ rows, full }) => [rows, full])).toEqual([
    [GROUP_ROWS, true],
    [70_000 - GROUP_ROWS, false],
  ]);
});

test('a group goes with its last row', () => {
  expect(remove(columnOf(INTEGER, counting(GROUP_ROWS + 1)), [GROUP_ROWS, GROUP_ROWS]).groups).toHaveLength(1);
});

test('a row that an update matches twice takes its first values', async () => {
  const vectors = [vectorOf(INTEGER, [10, 20]), vectorOf(BIGINT, [0, 0])];
  const { table, count } = await updateRows(columnOf(INTEGER, [1, 2]), { count: 2, vectors }, fakeThreads(1));
  expect([contentsOf(table), count]).toEqual([[[2], [10]], 1]);
});

test('only a double keeps the sign of zero', () => {
  expect(contentsOf(insert(emptyTable([INTEGER, DOUBLE]), [[-0, -0]]))).toEqual([[0, -0]]);
});

test('a write that runs out of memory frees what it took', () => {
  const memory = new Memory({ limit: 200_000 });
  const table = insert(emptyTable([INTEGER], [], memory), [[1]]);
  const { usedBytes } = memory;
  const rows = listOf(2 * GROUP_ROWS, (row) => [(row * row) % 65_521]);
  expect(() => insert(table, rows)).toThrow('out of memory');
  expect([memory.usedBytes, contentsOf(table)]).toEqual([usedBytes, [[1]]]);
});

test('columns are added, dropped and renamed, and keys follow them', () => {
  const keys = [0, 1].map((column) => ({ primary: false, columns: [column] }));
  const steps = alterTable(insert(emptyTable([INTEGER, INTEGER], keys), [[1, 2]]), [
    { kind: 'addColumn', column: { name: 'c', type: VARCHAR, notNull: true }, fill: 'x' },
    { kind: 'dropColumn', position: 0 },
    { kind: 'renameColumn', position: 0, name: 'key' },
  ]);
  const table = withoutPauses(steps);
  expect(contentsOf(table)).toEqual([[2, 'x']]);
  expect(() => insert(table, [[2, 'y']])).toThrow('duplicate key (key) = (2)');
});

test('a NOT NULL column cannot be added without a value', () => {
  const column = { name: 'b', type: INTEGER, notNull: true };
  const steps = alterTable(columnOf(INTEGER, [1]), [{ kind: 'addColumn', column, fill: null }]);
  expect(() => withoutPauses(steps)).toThrow('NOT NULL');
});
