import { expect, test } from 'vitest';
import { formatScalar, parseScalar } from '../../ir/scalar.ts';
import {
  BIGINT,
  BOOLEAN,
  DATE,
  DOUBLE,
  decimal,
  INTEGER,
  REAL,
  type SqlType,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  TINYINT,
  typeName,
} from '../../ir/types.ts';
import { Database } from '../../runtime/index.ts';
import { MODES } from '../support/modes.ts';
import { withComparison } from '../support/oracle.ts';

/** Digits cut to every length, with and without a sign and a point. Too many differ for a dictionary. */
const NUMERALS = `CREATE TABLE t AS SELECT i, sign || whole AS whole, sign || whole || '.' || part AS real FROM (
  SELECT i, CASE WHEN i % 3 = 0 THEN '-' ELSE '' END AS sign,
    left(translate(md5(i::text), 'abcdef', '095409'), 1 + i % 18) AS whole,
    left(translate(md5((-i)::text), 'abcdef', '554999'), i % 11) AS part FROM generate_series(1, 3000) g(i)) s`;

test('text is cast to the numbers that PostgreSQL gives', () =>
  withComparison('postgres', async (comparison) => {
    await comparison.exec(NUMERALS);
    await comparison.expectSame(`SELECT i, whole::bigint, real::numeric(30, 0), real::numeric(24, 3), real::numeric(38, 20),
      real::float8, CASE WHEN i % 18 < 14 THEN real::float8::text END,
      CASE WHEN i % 18 < 4 THEN whole::smallint END, CASE WHEN i % 18 < 5 THEN real::numeric(8, 2) END FROM t`);
  }));

const ODD = [
  '',
  '-',
  '.',
  '-.',
  '1.',
  '.5',
  '1..2',
  '1.2.',
  '--1',
  '1-',
  '+1',
  ' 1',
  '1 ',
  '1e2',
  '0x1f',
  '1_0',
  '1/',
  '1:',
];
const EDGES = ['-0', '-0.0', '127', '128', '-128', '-129', '9.94', '9.95', '-9.95', '2147483648', '9007199254740993'];

const MOMENTS = [
  ...[
    '2024-02-29',
    '2023-02-29',
    '2024-2-9',
    ' 2024-02-29 ',
    '2024-02-29T12:30',
    '2024-02-29 24:00:00',
    'n/a',
    'epoch',
  ],
  ...[
    '2024-02-29 12:30:01.1234565',
    '2024-02-29 12:30:01+05:30',
    '0001-01-01 00:00+01',
    '12:30:01.5',
    '12:30:6',
    'TRUE',
    'of',
  ],
];

test.each<SqlType>([
  TINYINT,
  INTEGER,
  BIGINT,
  decimal(2, 1),
  decimal(38, 30),
  REAL,
  DOUBLE,
  BOOLEAN,
  DATE,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
])('odd text becomes $kind as the text form says', async (type) => {
  const texts = [
    ...ODD,
    ...EDGES,
    ...MOMENTS,
    'nan',
    'null',
    '1e-50',
    '1e39',
    '0.30000000000000004',
    '-9223372036854775808',
  ];
  const outcomes = texts.map((text) => {
    try {
      return { value: formatScalar(type, parseScalar(type, text)) };
    } catch (error) {
      return { value: null, message: (error as Error).message };
    }
  });
  const db = await Database.open(undefined, { checked: true });
  await db.exec('SET operate_on_codes = off; CREATE TABLE t (i INTEGER, s TEXT)');
  await db.insert(
    't',
    texts.map((s, i) => ({ i, s })),
  );
  const name = typeName(type);
  for (const mode of MODES) {
    const tried = await db.query(`SELECT try_cast(s AS ${name})::text FROM t ORDER BY i`, [], { mode });
    expect(tried.rows().flat()).toEqual(outcomes.map(({ value }) => value));
    for (const [i, { message }] of outcomes.entries())
      if (message && i % 4 === 0)
        await expect(db.query(`SELECT s::${name} FROM t WHERE i = $1`, [i], { mode })).rejects.toThrow(message);
  }
  await db.close();
});
