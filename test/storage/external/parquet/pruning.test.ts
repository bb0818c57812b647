import { readFile } from 'node:fs/promises';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import { DuckDb } from '../../../../bench/duckdb.ts';
import { and, compare, inSet, isNull, literal, or, ref } from '../../../../ir/expressions/build.ts';
import type { ComparisonOperator, Expr } from '../../../../ir/expressions/expression.ts';
import { withoutPauses } from '../../../../ir/resumable.ts';
import { type Datum, parseScalar } from '../../../../ir/scalar.ts';
import type { PushedFilter } from '../../../../ir/sources/zone-map.ts';
import { sourceOf } from '../../../../storage/external/files/byte-source.ts';
import { ParquetFile } from '../../../../storage/external/parquet/file.ts';
import { rowsThatMayPass } from '../../../../storage/external/parquet/pruning/rows.ts';
import { withFolder } from '../../../support/folder.ts';

async function open(bytes: Uint8Array) {
  const source = sourceOf('t.parquet', bytes);
  const file = await ParquetFile.open(source);
  const column = (name: string) => ref(file.columns.filter((each) => each.name === name)[0]);
  const rows = (filter: Expr | PushedFilter) =>
    withoutPauses(
      rowsThatMayPass(
        file,
        source,
        0,
        ['args' in filter ? { kind: 'condition', condition: filter } : filter],
        (wanted) => file.columns.indexOf(wanted),
      ),
    );
  const is = (name: string, operator: ComparisonOperator, value: Datum) =>
    compare(operator, column(name), literal(column(name).type, value));
  const within = (name: string, min: number, max: number) =>
    rows({ kind: 'within', operand: column(name), bounds: { min, max } });
  return { file, column, rows, is, within };
}

test("DuckDB's Bloom filters hold each value of each type, and rule out most others", async () => {
  const expressions = [
    '(i - 50)::TINYINT',
    '(4000000000 + i)::UINTEGER',
    '(18000000000000000000 + i)::UBIGINT',
    '(i - 50)::BIGINT',
    '((i - 50) * 0.01)::DECIMAL(9,2)',
    '((i - 50) * 0.25)::FLOAT',
    '(50 - i) * -0.1::DOUBLE',
    "'é' || (i + 100)",
    "DATE '1969-12-01' + i::INT",
    'make_timestamp(1000 * (i - 50))::TIMESTAMP_MS',
    "('00000000-0000-0000-0000-000000000' || (i + 100))::UUID",
  ];
  const duckdb = await DuckDb.open();
  const list = (suffix: string) => expressions.map((each, i) => `(${each})${suffix} AS c${i}`).join(', ');
  const texts = await duckdb.rows(`SELECT ${list('::VARCHAR')} FROM range(101) t(i)`);
  const bytes = await withFolder(async (folder) => {
    await duckdb.exec(`COPY (SELECT ${list('')} FROM range(0, 101, 2) t(i), range(40)) TO '${folder}/t.parquet'`);
    return readFile(`${folder}/t.parquet`);
  });
  await duckdb.close();
  const { file, rows, is, column, within } = await open(bytes);
  for (const [at, { name, type }] of file.columns.entries()) {
    const absent: number[] = [];
    for (const [i, row] of texts.entries())
      if (rows(is(name, '=', parseScalar(type, String(row[at]))))?.length === 0) absent.push(i);
    expect(
      absent.filter((i) => i % 2 === 0),
      expressions[at],
    ).toEqual([]);
    expect(absent.length, expressions[at]).toBeGreaterThan(45);
  }
  expect(rows(is('c6', '=', 0))).toEqual([[0, 2040]]);
  expect(rows(is('c6', '=', Number.NaN))).toBeUndefined();
  expect(rows(is('c0', '>', 3))).toBeUndefined();
  expect(rows(inSet(column('c0'), [1, 3, 5]))).toEqual([]);
  expect(rows(inSet(column('c0'), [1, 4, 5]))).toEqual([[0, 2040]]);
  expect(rows(or([is('c0', '=', 1), is('c3', '=', 1n)]))).toEqual([]);
  expect(rows(or([is('c0', '=', 1), is('c3', '=', 2n)]))).toEqual([[0, 2040]]);
  expect([within('c0', 3, 3), within('c0', 3, 4)]).toEqual([[], [[0, 2040]]]);
});

const COUNT = 1000;
const COLUMNS = {
  i: Array.from({ length: COUNT }, (_, i) => i),
  s: Array.from({ length: COUNT }, (_, i) => (i >= 300 && i < 700 ? null : `${1000 + i}${'é'.repeat(20)}`)),
  x: Array.from({ length: COUNT }, (_, i) => (i === 5 ? Number.NaN : i + 0.5)),
};

const indexedFile = () =>
  new Uint8Array(
    parquetWriteBuffer({
      columnData: Object.entries(COLUMNS).map(([name, data]) => ({ name, data, columnIndex: true, encoding: 'PLAIN' })),
      pageSize: 400,
      rowGroupSize: COUNT,
    }),
  );

test('the page index keeps every row that passes, and few others', async () => {
  const { rows, is, column, within } = await open(indexedFile());
  const cases: [ReturnType<typeof rows>, passing: number[], most: number][] = [
    [rows(is('i', '=', 450)), [450], 100],
    [within('i', 95, 105), [95, 105], 200],
    [rows(or([is('i', '<', 1), is('i', '>=', 999)])), [0, 999], 200],
    [rows(is('s', '=', COLUMNS.s[800] ?? '')), [800], 20],
    [rows(isNull(column('s'))), [300, 500, 699], 440],
    [rows(and([is('i', '<', 150), is('s', '>', '1140')])), [140, 149], 80],
    [rows(is('x', '<', 7)), [0, 6], 100],
    [rows(is('x', '>', 2000)), [5], COUNT],
  ];
  for (const [promise, passing, most] of cases) {
    const ranges = (await promise) ?? [];
    expect(passing.filter((row) => !ranges.some(([start, end]) => start <= row && row < end))).toEqual([]);
    expect(ranges.reduce((sum, [start, end]) => sum + end - start, 0)).toBeLessThanOrEqual(most);
  }
  expect(within('i', 0, COUNT)).toBeUndefined();
});

test('a page index that is damaged prunes nothing', async () => {
  for (const part of ['columnIndex', 'offsetIndex'] as const) {
    const bytes = indexedFile();
    const { file, rows, is } = await open(bytes);
    const { start, length } = file.chunk(0, 0)[part] ?? expect.unreachable();
    bytes.fill(0, start + length / 2, start + length);
    expect(rows(is('i', '=', 450))).toEqual([[0, COUNT]]);
  }
});
