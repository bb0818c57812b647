import { tableFromArrays as flechetteTable } from '@uwdata/flechette';
import { tableFromArrays, tableToIPC } from 'apache-arrow';
import { expect, test } from 'vitest';
import type { InsertData } from '../../../runtime/index.ts';
import { linesOf, withFiles } from './reading.ts';

const COLUMNS = { k: Uint32Array.of(4_100_000_000, 2), v: ['x', 'y'] };
const LINES = ['k BIGINT, v VARCHAR', '4100000000|x', '2|y'];

test.for<[string, InsertData, string[]]>([
  [
    'objects',
    [
      { k: 4_100_000_000, v: 'x' },
      { v: 'y', k: 2n },
    ],
    LINES,
  ],
  ['columns', COLUMNS, LINES],
  ['a table of apache-arrow', tableFromArrays(COLUMNS), LINES],
  ['a table of Flechette', flechetteTable(COLUMNS), LINES],
  ['the bytes of Arrow', tableToIPC(tableFromArrays(COLUMNS)), LINES],
  ['missing and late values', [{ a: 1 }, { a: 0.5, b: true }], ['a DOUBLE, b BOOLEAN', '1|null', '0.5|true']],
  [
    'mixed and nested values',
    [{ a: 1, b: { c: [2n] } }, { a: 'x' }],
    ['a VARCHAR, b VARCHAR', '1|{"c":[2]}', 'x|null'],
  ],
  [
    'dates and long integers',
    [{ d: new Date(-1750), n: 10n ** 20n }],
    ['d TIMESTAMPTZ, n DECIMAL(38,0)', '1969-12-31 23:59:58.25+00|100000000000000000000'],
  ],
])('a table is created from %s', ([, data, lines]) =>
  withFiles({}, async ({ db, query }) => {
    expect((await db.insert('t', data)).affectedRows).toBe(lines.length - 1);
    expect(linesOf(await query('SELECT * FROM t'))).toEqual(lines);
  }),
);

test("an existing table's types, defaults and keys hold", () =>
  withFiles({}, async ({ db, query }) => {
    await db.exec('CREATE TABLE "a""b" (k INTEGER PRIMARY KEY, x DECIMAL(5,2), d DATE, s VARCHAR DEFAULT \'none\')');
    const rows = [{ K: 1, x: 0.1, d: new Date('2020-02-29') }];
    const inserted = db.insert('a"b', rows);
    rows[0].K = 5;
    await inserted;
    await expect(db.insert('a"b', [{ k: 2 }, { k: 1 }])).rejects.toMatchObject({ code: 'CONSTRAINT_VIOLATION' });
    await expect(db.insert('a"b', [{ k: 2.5 }])).rejects.toThrow('column "k": "2.5" is not a valid INTEGER');
    await expect(db.insert('a"b', [{ k: 3, y: 1 }])).rejects.toMatchObject({ code: 'UNDEFINED_COLUMN' });
    expect(linesOf(await query('SELECT * FROM "a""b"')).slice(1)).toEqual(['1|0.10|2020-02-29|none']);
  }));

test.for<[unknown, string]>([
  [5, 'the data must be objects, columns or Arrow'],
  [[[1, 2]], 'row 0 is not an object'],
  [{ a: 1 }, 'column "a": it is not an array'],
  [{ a: [1], b: [] }, 'the columns differ in length'],
  [[{ a: new Date(Number.NaN) }], 'an invalid Date cannot be stored'],
  [[{ a: 1, A: 2 }], 'is empty or given twice'],
  [[], 'cannot be created from data with no columns'],
  [Uint8Array.of(1, 2, 3, 4, 5), 'not valid Arrow'],
])('refuses %j', ([data, message]) =>
  withFiles({}, ({ db }) => expect(db.insert('t', data as InsertData)).rejects.toThrow(message)),
);
