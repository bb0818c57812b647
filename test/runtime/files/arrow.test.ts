import * as flechette from '@uwdata/flechette';
import * as apache from 'apache-arrow';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Database } from '../../../runtime/index.ts';
import { SEED, seeds } from '../../property/settings.ts';
import { MODES } from '../../support/modes.ts';
import { linesOf, read, withFiles } from './reading.ts';

const { TimeUnit } = flechette;

const tableOf = (columns: Record<string, [flechette.DataType, unknown[]]>, maxBatchRows = Infinity) =>
  flechette.tableFromColumns(
    Object.entries(columns).map(([name, [type, values]]): [string, flechette.Column<unknown>] => [
      name,
      flechette.columnFromArray(values, type, { maxBatchRows, useBigInt: true }),
    ]),
  );

const bytesOf = (table: flechette.Table, format: 'file' | 'stream' = 'file') =>
  Buffer.from(flechette.tableToIPC(table, { format }) ?? []);

const valuesIn = async (bytes: Uint8Array) => linesOf(await read('t.arrow', bytes)).slice(1);

/** Each column's Arrow type, its value in row `i`, and the same in SQL. */
const COLUMNS: Record<string, [flechette.DataType, (i: number) => unknown, string]> = {
  flag: [flechette.bool(), (i) => i % 3 === 0, 'i % 3 = 0'],
  tiny: [flechette.int8(), (i) => (i % 256) - 128, 'i % 256 - 128'],
  small: [flechette.uint16(), (i) => 65_535 - i, '65535 - i'],
  word: [flechette.uint32(), (i) => 4e9 + i, '4000000000 + i'],
  long: [flechette.uint64(), (i) => BigInt(i) << 52n, 'i::DECIMAL(20,0) * 4503599627370496'],
  single: [flechette.float32(), (i) => i / 4, 'i / 4.0::DOUBLE PRECISION'],
  price: [flechette.decimal128(9, 2), (i) => BigInt(-i), '-i * 0.01'],
  day: [flechette.dateMillisecond(), (i) => (i - 9) * 864e5, "DATE '1970-01-01' + (i - 9)::INT"],
  at: [flechette.timestamp(TimeUnit.SECOND), (i) => -1000 * i, "TIMESTAMP '1970-01-01' - i * INTERVAL '1 second'"],
  took: [flechette.duration(TimeUnit.NANOSECOND), (i) => BigInt(-i) * 10n ** 9n, "-i * INTERVAL '1 second'"],
  text: [flechette.utf8(), (i) => `é${i}`, "'é' || i"],
  large: [flechette.largeUtf8(), (i) => 'x'.repeat(i % 20), "repeat('x', (i % 20)::INT)"],
  coded: [flechette.dictionary(flechette.utf8(), flechette.int16()), (i) => `k${i % 300}`, "'k' || i % 300"],
  list: [flechette.list(flechette.uint8()), (i) => [i % 256], "'[' || i % 256 || ']'"],
};

describe.for(MODES)('a scan, %s,', (mode) => {
  // The limit cuts the long batch into several row groups, and the short batches are joined.
  test('gives the values of long and of short batches', () =>
    withFiles(
      {},
      async ({ db, query }) => {
        const ids = Array.from({ length: 3001 }, (_, i) => i);
        const columns = Object.entries(COLUMNS).map(([name, [type, valueAt]]) => [
          name,
          [type, ids.map((i) => (i % 7 ? valueAt(i) : null))],
        ]);
        const all = { i: [flechette.int32(), ids], ...Object.fromEntries(columns) };
        await db.registerFile('long.arrow', bytesOf(tableOf(all)));
        await db.registerFile('short.arrow', bytesOf(tableOf(all, 101), 'stream'));
        const agrees = Object.entries(COLUMNS).map(
          ([name, [, , sql]]) => `"${name}" IS NOT DISTINCT FROM CASE WHEN i % 7 > 0 THEN ${sql} END`,
        );
        const sql = `SELECT count(*), count(DISTINCT coded) FROM '*.arrow' WHERE ${agrees.join(' AND ')}`;
        expect(linesOf(await query(sql))[1]).toBe('6002|300');
      },
      { mode, checked: true, memoryLimit: 8e6 },
    ));
});

test('a scan reads only the columns and the rows that it needs', () =>
  withFiles({}, async ({ db, query }) => {
    const values = new Float64Array(500_000).fill(2);
    const blob = new Blob([bytesOf(flechette.tableFromArrays({ a: values, b: values }))]);
    let bytesRead = 0;
    blob.slice = (start = 0, end = 0) => {
      bytesRead += end - start;
      return Blob.prototype.slice.call(blob, start, end);
    };
    await db.registerFile('t.arrow', blob);
    expect((await query("SELECT sum(b) FROM 't.arrow'")).rows()).toEqual([[1e6]]);
    expect(bytesRead).toBeLessThan(0.51 * blob.size);
    await query("SELECT b FROM 't.arrow' LIMIT 1");
    expect(bytesRead).toBeLessThan(0.7 * blob.size);
  }));

test('views of text are read, within themselves and in their buffers', async () => {
  const texts = ['', 'twelve bytes', null, 'é, and then over twelve bytes', 'another one that is long'];
  const table = new apache.Table({ v: apache.vectorFromArray(texts, new apache.Utf8View()) });
  expect(await valuesIn(apache.tableToIPC(table))).toEqual(texts.map(String));
});

const field = (name: string, type: apache.DataType) => new apache.Field(name, type, true);

describe('nested values', () => {
  const long = (...values: bigint[]) => BigInt64Array.from(values);
  const digits = apache.makeData({
    type: new apache.Decimal(2, 30),
    length: 1,
    data: new Uint32Array(long(1n, 1n).buffer),
  });
  const instants = apache.makeData({
    type: new apache.TimestampMicrosecond(),
    length: 1,
    data: long(4_102_444_800_000_001n),
  });
  const struct = new apache.Struct([field('n', digits.type), field('__proto__', instants.type)]);
  const members = [
    apache.vectorFromArray([1, null, null], new apache.Int32()),
    apache.vectorFromArray([null, 'b', null], new apache.Utf8()),
  ];
  const union = new apache.SparseUnion(
    [3, 5],
    members.map(({ type }, i) => field(`m${i}`, type)),
  );
  const unions = apache.makeData({
    type: union,
    length: 3,
    typeIds: Int8Array.of(3, 5, 5),
    children: members.map(({ data }) => data[0]),
  });
  const lists = apache.vectorFromArray([[1], [2, null], null], new apache.List(field('item', new apache.Uint8())));

  test.for<[string, apache.Data, string[]]>([
    [
      'decimals and times',
      apache.makeData({ type: struct, length: 1, children: [digits, instants] }),
      ['{"n":184467440737095516.17,"__proto__":"2100-01-01 00:00:00.000001"}'],
    ],
    ['a sparse union', unions, ['1', '"b"', 'null']],
    ['a slice of a union', unions.slice(1, 1), ['"b"']],
    ['a slice of lists', lists.data[0].slice(1, 2), ['[2,null]', 'null']],
  ])('are exact in a table of apache-arrow, and in its bytes: %s', ([, data, lines]) =>
    withFiles({}, async ({ db, query }) => {
      const table = new apache.Table({ c: new apache.Vector([data]) });
      await db.insert('t', table);
      await db.insert('t', apache.tableToIPC(table));
      expect(linesOf(await query('SELECT * FROM t')).slice(1)).toEqual([...lines, ...lines]);
    }),
  );

  test('may have dates for keys, and NULLs in their runs', async () => {
    const table = tableOf({
      m: [flechette.map(flechette.dateDay(), flechette.int32()), [new Map([[864e5, 1]]), null, new Map()]],
      r: [flechette.runEndEncoded(flechette.int32(), flechette.int32()), [7, null, null]],
    });
    expect((await read('t.arrow', bytesOf(table))).rows()).toEqual([
      ['{"1970-01-02":1}', '7'],
      [null, null],
      ['{}', null],
    ]);
  });
});

describe('several streams or files in one', () => {
  const coded = (...texts: string[]) => tableOf({ c: [flechette.dictionary(flechette.utf8()), texts] });
  const joined = (format: 'file' | 'stream', ...tables: flechette.Table[]) =>
    Buffer.concat(tables.map((table) => bytesOf(table, format)));

  test('are all read if they are streams with the same columns, each with its own dictionary', async () =>
    expect(await valuesIn(joined('stream', coded('b', 'a'), coded('c', 'b')))).toEqual(['b', 'a', 'c', 'b']));

  test('are otherwise refused', async () => {
    await expect(valuesIn(joined('stream', coded('a'), tableOf({ c: [flechette.int8(), [1]] })))).rejects.toThrow(
      'a second stream',
    );
    await expect(valuesIn(joined('file', coded('a'), coded('b')))).rejects.toThrow('several files joined');
    await expect(valuesIn(Buffer.concat([joined('stream', coded('a')), Buffer.from('more')]))).rejects.toThrow(
      'cut short',
    );
  });
});

test("a file's column of the type NULL takes the type of the others'", () =>
  withFiles(
    {
      'a.arrow': bytesOf(tableOf({ d: [flechette.nullType(), [null]] })),
      'b.arrow': bytesOf(tableOf({ d: [flechette.dateDay(), [0]] })),
    },
    async ({ query }) =>
      expect(linesOf(await query("SELECT * FROM '~/*.arrow'"))).toEqual(['d DATE', 'null', '1970-01-01']),
  ));

describe('damage', () => {
  function edited(type: flechette.DataType, values: unknown[], from: string, to: string): Buffer {
    const bytes = bytesOf(tableOf({ c: [type, values] }));
    bytes.write(to, bytes.indexOf(from, 0, 'hex'), 'hex');
    return bytes;
  }
  const texts = ['éa', 'bc', 'd'];
  const coded = flechette.dictionary(flechette.utf8(), flechette.int8());

  test.for<[string, Buffer, string]>([
    ['text', edited(flechette.utf8(), texts, 'c3a9', 'ff'), 'not valid UTF-8'],
    ['an entry', edited(coded, texts, 'c3a9', 'ff'), 'not valid UTF-8'],
    ['nested text', edited(flechette.list(flechette.utf8()), [texts], 'c3a9', 'ff'), 'not valid UTF-8'],
    ['an offset within a character', edited(flechette.utf8(), texts, '0300000005', '01'), 'not valid UTF-8'],
    ['an offset', edited(flechette.utf8(), texts, '0300000005', '7f'), 'outside its buffer'],
    ['a code', edited(coded, [...texts, 'd', 'd'], '0001020202', '03'), 'outside its dictionary'],
    ['a decimal', edited(flechette.decimal128(4, 0), [0x1234n], '3412', '3472'), 'out of range'],
  ])('to %s is refused', ([, bytes, message]) => expect(valuesIn(bytes)).rejects.toThrow(message));

  test('to any byte gives rows or a refusal', async () => {
    const columns = Object.entries(COLUMNS).map(([name, [type, valueAt]]) => [
      name,
      [type, [valueAt(5), null, valueAt(300)]],
    ]);
    const whole = bytesOf(tableOf(Object.fromEntries(columns)), 'stream');
    const db = await Database.open(undefined, { mode: 'interpreted' });
    const edits = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(edits, async (changes) => {
      const bytes = Uint8Array.from(whole);
      for (const [at, byte] of changes) bytes[at] = byte;
      await db.registerFile('t.arrow', bytes);
      const outcome = await db.query("SELECT * FROM 't.arrow'").then(
        () => 'rows',
        ({ code, stack }) => (code === 'INTERNAL' ? stack : code),
      );
      expect(outcome).toMatch(/^(rows|INVALID_FILE|OUT_OF_RANGE|UNSUPPORTED)$/);
    });
    await fc
      .assert(property, { seed: SEED, numRuns: 40 * seeds(1).length, endOnFailure: true })
      .finally(() => db.close());
  });
});
