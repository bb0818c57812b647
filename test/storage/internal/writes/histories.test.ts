import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareData, type Scalar } from '../../../../ir/scalar.ts';
import { BIGINT, INTEGER, VARCHAR } from '../../../../ir/types.ts';
import type { Table } from '../../../../storage/internal/table.ts';
import { updateRows } from '../../../../storage/internal/writes/update.ts';
import { Memory } from '../../../../storage/memory/memory.ts';
import { vectorOf } from '../../../../storage/vectors/builder.ts';
import { SEED } from '../../../property/settings.ts';
import { contentsOf, emptyTable, insert, listOf, remove, rowIdsOf, rowsFor } from '../../tables.ts';
import { fakeThreads } from '../loading/fake-threads.ts';

// Random writes go to a table and to a list of rows. The first column is a UNIQUE key.

type Row = Scalar[];

const step = fc.record({
  kind: fc.constantFrom('insert', 'insert', 'delete', 'update'),
  count: fc.constantFrom<number>(1, 2, 40, 300, 700),
  first: fc.integer({ min: -3000, max: 3000 }),
  stride: fc.constantFrom(1, -1, 7, 1001),
  nullEvery: fc.constantFrom(0, 0, 1, 3),
});

type Step = typeof step extends fc.Arbitrary<infer T> ? T : never;

function newRows({ count, first, stride, nullEvery }: Step): Row[] {
  return listOf(count, (i) => {
    const key = first + i * stride;
    return i % nullEvery === 0 ? [null, null, null] : [key, BigInt(key >> 3) << BigInt(first & 47), `é${key % 11}`];
  });
}

/** The rows that a step should leave, and the write that makes them. */
function plan(table: Table, rows: readonly Row[], change: Step): [Row[], () => Promise<Table>] {
  if (change.kind === 'insert') return [[...rows, ...newRows(change)], async () => insert(table, newRows(change))];
  const isHit = (_: unknown, i: number) => i % change.stride === 0 && i < change.count;
  const kept = rows.filter((row, i) => !isHit(row, i));
  const rowIds = rowIdsOf(table).filter(isHit);
  if (change.kind === 'delete') return [kept, async () => remove(table, rowIds)];
  const updated = newRows({ ...change, count: rowIds.length });
  const vectors = [...rowsFor(table, updated).vectors, vectorOf(BIGINT, rowIds)];
  return [
    [...kept, ...updated],
    async () => (await updateRows(table, { count: rowIds.length, vectors }, fakeThreads(1))).table,
  ];
}

const valuesOf = (rows: readonly Row[], column: number) => rows.flatMap((row) => row[column] ?? []);
const isDistinct = (values: readonly Scalar[]): boolean => new Set(values).size === values.length;

function expectTruthful(table: Table, rows: readonly Row[], column: number): void {
  const values = valuesOf(rows, column);
  const { hasNulls, range, unique, sorted } = table.facts(column);
  expect(hasNulls || values.length === rows.length).toBe(true);
  expect(!unique || isDistinct(values)).toBe(true);
  if (sorted) expect([hasNulls, values]).toEqual([false, values.toSorted(compareData)]);
  const entries = table.dictionary(column)?.values;
  const isCovered = (value: Scalar) =>
    typeof value === 'string'
      ? !entries || Array.from(entries).includes(value)
      : value !== null && range && range.min <= value && value <= range.max;
  expect(values.filter((value) => !isCovered(value))).toEqual([]);
}

test('after any writes, rows and facts are right, and no memory is lost', async () => {
  const memory = new Memory();
  const property = fc.asyncProperty(fc.array(step, { minLength: 8, maxLength: 25 }), async (steps) => {
    let table = emptyTable([INTEGER, BIGINT, VARCHAR], [{ primary: false, columns: [0] }], memory);
    let rows: Row[] = [];
    for (const change of steps) {
      const [next, write] = plan(table, rows, change);
      if (isDistinct(valuesOf(next, 0))) {
        const before = table;
        [table, rows] = [await write(), next];
        before.release();
      } else await expect(write()).rejects.toThrow('duplicate key');
      expect(contentsOf(table).join('\n')).toBe(rows.join('\n'));
      expect(table.rowCount).toBe(rows.length);
      for (const column of table.columns.keys()) expectTruthful(table, rows, column);
    }
    table.release();
    expect(memory.usedBytes).toBe(0);
  });
  await fc.assert(property, { seed: SEED, numRuns: 60, endOnFailure: true });
});
