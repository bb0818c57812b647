import { afterAll, beforeAll, describe, test } from 'vitest';
import { FORMAT_NAMES, schemeOf } from '../../../../ir/formats/schemes.ts';
import { seeds, turnOf } from '../../../property/settings.ts';
import { Comparison } from '../../../support/oracle.ts';

// The format of a key or of a filter decides how the measures beside it are read: by rows, by blocks or by runs. So
// every format meets every other, with exceptions and NULLs where one of those ways starts or ends.

/** Morsels end inside blocks, and so does the table. */
const [MORSEL_ROWS, ROWS] = [1001, 3405];

/** Runs of 3, 16 and 200 rows. Most start inside a block, and several share one. */
const KEY = 'CASE WHEN i % 1000 < 40 THEN i / 3 % 5 WHEN i % 1000 < 200 THEN 5 + i / 16 % 2 ELSE 7 + i / 200 % 6 END';

const SOURCE = `
  SELECT i, k, k <> lag(k, 1, -1) OVER w OR k <> lead(k, 1, -1) OVER w OR i % ${MORSEL_ROWS} IN (0, ${MORSEL_ROWS - 1})
    OR i % 112 IN (0, 111) OR i = ${ROWS - 1} AS edge
  FROM (SELECT i, ${KEY} AS k FROM generate_series(0, ${ROWS - 1}) AS s(i)) AS keyed WINDOW w AS (ORDER BY i)`;

const MEASURES = {
  constant: '7',
  sparse: 'CASE WHEN edge THEN i ELSE 0 END',
  bitvector: 'CASE WHEN edge THEN 9 + i % 3 ELSE i % 2 END',
  rle: 'CASE WHEN edge THEN 100000 + i ELSE i / 300 END',
};

/** Doubles are multiples of a power of two, so that their sums are the same in any order. */
const FAMILIES = {
  exact: { type: 'INTEGER', from: (value) => value, totals: ['count', 'sum', 'min', 'max'] },
  float: {
    type: 'DOUBLE',
    from: (value, isKey) => `(${value}) / CASE WHEN edge AND ${!isKey} THEN 1048576.0 ELSE 4.0 END::DOUBLE`,
    totals: ['sum', 'max'],
  },
  text: { type: 'VARCHAR', from: (value) => `'value ' || (${value})::VARCHAR`, totals: ['min', 'max'] },
};

const COLUMNS = [
  ...FORMAT_NAMES.map((format) => ({ format, family: schemeOf(format).holds[0] })),
  { format: 'dict', family: 'text' },
  { format: 'rle', family: 'float' },
  { format: 'sparse', family: 'float' },
].map((column) => ({ ...column, ...FAMILIES[column.family], name: `${column.format}_${column.family}` }));

async function load({ db, oracle }, hasNulls) {
  const sparing = (value, every) => (hasNulls ? `CASE WHEN NOT (edge AND i % ${every} = 0) THEN ${value} END` : value);
  const columns = COLUMNS.flatMap(({ name, format, type, from }) => {
    const key = format === 'constant' ? '7' : 'k';
    const measure = MEASURES[format] ?? 'CASE WHEN edge THEN 100000 + i ELSE i * 7 % 13 END';
    return [
      { name: `k_${name}`, type, format, value: sparing(from(key, true), 5) },
      { name: `m_${name}`, type, format, value: sparing(from(measure, false), 3) },
    ];
  });
  const create = (clause) => `CREATE TABLE t (${columns.map((each) => `${each.name} ${each.type} ${clause(each)}`)});
    INSERT INTO t SELECT ${columns.map(({ value }) => value)} FROM (${SOURCE}) AS source ORDER BY i`;
  await oracle.exec(create(() => ''));
  await db.exec(
    create(({ format }) => `COMPRESSION "${format}"`),
    { mode: 'interpreted' },
  );
  await db.exec(`SET morsel_rows = ${MORSEL_ROWS}`);
}

const totalsOf = (columns) => columns.flatMap(({ name, totals }) => totals.map((total) => `${total}(m_${name})`));

const filterOn = ({ name, from }) =>
  `k_${name} BETWEEN ${from(3, true)} AND ${from(8, true)}`.replaceAll('edge', 'false');

/** In one round a format is a key beside NULLs and a filter without them, or the other way round. */
const inTurn = (parity: number) =>
  COLUMNS.filter((_, at) => seeds(1).some((seed) => (at + turnOf(seed) + parity) % 2 === 0));

describe.for([
  ['without NULLs', false],
  ['with NULLs', true],
])('every format as a measure, %s,', ([, hasNulls]) => {
  let comparison: Comparison;
  beforeAll(async () => {
    comparison = await Comparison.open('duckdb');
    await load(comparison, hasNulls);
  });
  afterAll(() => comparison.close());

  test.for(inTurn(Number(hasNulls)))('beside a key in $name', (key) =>
    comparison.expectSame(`SELECT k_${key.name}, ${totalsOf(COLUMNS)} FROM t GROUP BY 1`),
  );

  // Only if all its totals are of integers does an aggregate without groups run in SIMD.
  test.for(inTurn(Number(!hasNulls)))('beside a filter on $name', async (filtered) => {
    for (const isExact of [true, false]) {
      const measures = COLUMNS.filter(({ family }) => (family === 'exact') === isExact);
      await comparison.expectSame(`SELECT ${totalsOf(measures)} FROM t WHERE ${filterOn(filtered)}`);
    }
  });
});
