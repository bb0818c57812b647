import { describe, expect, test } from 'vitest';
import { GROUP_ROWS } from '../../../../ir/formats/encoded.ts';
import { MAX_PACKED_WIDTH } from '../../../../ir/formats/parse.ts';
import { FORMAT_NAMES } from '../../../../ir/formats/schemes.ts';
import { withoutPauses } from '../../../../ir/resumable.ts';
import type { Scalar } from '../../../../ir/scalar.ts';
import { BIGINT, DOUBLE, familyOf, INTEGER } from '../../../../ir/types.ts';
import { pickedRows, rowAt, rowRange, type Selection } from '../../../../storage/internal/encodings/selection.ts';
import { readNumbers, readVector } from '../../../../storage/internal/segments/reader.ts';
import type { Table } from '../../../../storage/internal/table.ts';
import { alterTable } from '../../../../storage/internal/writes/alter.ts';
import { scalarAt } from '../../../../storage/vectors/vector.ts';
import { appendRows, columnOf, emptyTable, formatsOf, listOf } from '../../tables.ts';
import { declined, formatsFor } from './cascades.ts';
import { among, PATTERNS } from './patterns.ts';

function selectionsOf(count: number): Selection[] {
  const third = Math.floor(count / 3);
  const every = (step: number) => Int32Array.from(listOf(Math.ceil((count - third) / step), (i) => i * step));
  const picked = [2, 19, 600].map(every).map((picks) => pickedRows(picks, picks.length, third));
  return [rowRange(0, count), rowRange(third, count - third), rowRange(count - 1, 1), ...picked];
}

function expectValues(table: Table, values: readonly Scalar[]): void {
  const wrong = selectionsOf(values.length).flatMap((rows) => {
    const vector = readVector(table.segments(0)[0], table.columns[0].type, rows);
    return listOf(rows.count, (i) => i).filter((i) => !Object.is(scalarAt(vector, i), values[rowAt(rows, i)]));
  });
  expect(wrong, `${formatsOf(table)}, ${values.length} rows`).toEqual([]);
}

function attempt(write: () => Table): Table | undefined {
  try {
    return write();
  } catch (error) {
    return declined(error);
  }
}

const converted = (table: Table, compression: string | undefined): Table =>
  withoutPauses(alterTable(table, [{ kind: 'setCompression', position: 0, compression }]));

describe.for(Object.entries(PATTERNS))('%s', ([name, [type, valueAt]]) => {
  const formats = formatsFor(familyOf(type), 5, name.length);

  test('every format returns the values that it accepts', () => {
    for (const values of [1, 65, 2100].map((count) => listOf(count, valueAt))) {
      const tables = formats.flatMap((format) => attempt(() => columnOf(type, values, format)) ?? []);
      expect(tables.length).toBeGreaterThan(3);
      for (const table of tables) expectValues(table, values);
    }
  });

  test('a direct transformation gives what encoding the values would', () => {
    const values = listOf(1100, valueAt);
    const tables = formats.flatMap((format) => attempt(() => columnOf(type, values, format)) ?? []);
    const sources = tables.filter((table, i) => /^(dict|rle)/.test(formatsOf(table)[0]) || i % 6 === 0);
    for (const [i, target] of tables.entries()) {
      for (const source of [sources[i % sources.length], sources[1 + (i % 3)] ?? target]) {
        const table = converted(source, target.columns[0].compression);
        expect(table.storage(0)[0].format.kind).toBe(target.storage(0)[0].format.kind);
        // Text may keep another filler under its NULLs.
        if (familyOf(type) !== 'text') expect(formatsOf(table)).toEqual(formatsOf(target));
        expectValues(table, values);
      }
    }
  });
});

const FAMILIES = ['rle', 'dict(rle)', 'dict(bitpack)', 'dict(simple8b)', 'bitpack', 'for(gamma4)', 'varint_su', 'ns4'];

test.for([
  ['long runs', GROUP_ROWS, (row: number) => 5003 * ((row >> 5) % 201)],
  ['no runs', GROUP_ROWS, (row: number) => Math.imul(row % 3001, 0x9e3779b1) >>> 0],
  ['runs that differ in one high bit', 4099, (row: number) => (row % 7 > 2 ? 2 ** 52 : 0) + 1],
  ['close negative values', 5000, (row: number) => -(2 ** 52) + 3 * ((row * row) % 97)],
  ['one odd row at the end', 2049, (row: number) => Number(row === 2048)],
] as const)('each family transforms to each other one: %s', ([, count, valueAt]) => {
  const expected = new Float64Array(count).map((_, row) => valueAt(row));
  const vectors = [{ type: BIGINT, values: expected, nulls: undefined }];
  const plain = converted(appendRows(emptyTable([BIGINT]), { count, vectors }), 'plain');
  const tables = FAMILIES.flatMap((format) => attempt(() => converted(plain, format)) ?? []);
  expect(tables.length).toBeGreaterThan(6);
  const out = new Float64Array(count);
  for (const source of tables) {
    for (const target of tables) {
      const table = converted(source, target.columns[0].compression);
      expect(table.storage(0)).toEqual(target.storage(0));
      readNumbers(table.segments(0)[0], rowRange(0, count), out);
      expect(out.findIndex((value, row) => value !== expected[row])).toBe(-1);
    }
  }
});

test('every format takes part', () => {
  const used = Object.values(PATTERNS).flatMap(([type, valueAt]) =>
    formatsFor(familyOf(type), 0, 0).filter((format) => attempt(() => columnOf(type, listOf(9, valueAt), format))),
  );
  expect(new Set(used)).toEqual(new Set(FORMAT_NAMES));
});

test.for(formatsFor('exact', 0, 0))('%s holds a full row group', (format) => {
  const values = listOf(GROUP_ROWS, (row) => (format === 'constant' ? 9 : format === 'bitvector' ? row % 3 : row));
  expectValues(columnOf(INTEGER, values, format), values);
});

test.for(['plain', 'rle', 'rle_bitmap', 'sparse', 'alp', undefined])('%s keeps the bits of every NaN', (format) => {
  const patterns = [0xfff8_0000_0000_0000n, 0x7ff8_0000_0000_0000n, 0x7ff8_0000_dead_beefn, 0n];
  const bits = BigUint64Array.from(listOf(300, (row) => patterns[(row >> 3) % 4]));
  const vectors = [{ type: DOUBLE, values: new Float64Array(bits.buffer), nulls: undefined }];
  const table = converted(appendRows(emptyTable([DOUBLE]), { count: bits.length, vectors }), format);
  const out = new Float64Array(bits.length);
  readNumbers(table.segments(0)[0], rowRange(0, bits.length), out);
  expect(new BigUint64Array(out.buffer)).toEqual(bits);
});

test('bit-packing holds the extremes of every width, and declines one bit more', () => {
  for (let width = 1; width <= MAX_PACKED_WIDTH; width++) {
    const max = 2n ** BigInt(width) - 1n;
    const values = listOf(1130, among([0n, max, max / 3n, max / 2n + 1n]));
    expectValues(columnOf(BIGINT, values, `bitpack:${width}`), values);
    expect(() => columnOf(BIGINT, [0n, max + 1n], `bitpack:${width}`)).toThrow('cannot hold the values');
  }
});
