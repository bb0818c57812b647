import { GROUP_ROWS } from '../../ir/formats/encoded.ts';
import { Database } from '../../runtime/index.ts';
import { MODES } from '../../ssb/answer.ts';
import { printTable, type TableRow } from '../report.ts';
import { nanosPerRow } from './measure.ts';

const GROUPS = 32;
const ROWS = GROUPS * GROUP_ROWS;

/** One of 200 values, in no order. */
const PICK = '(random() * 199)::BIGINT';

const numbered = (rows: number) => `FROM generate_series(1, ${rows}) AS s(i)`;

const SETUP = `
  CREATE TABLE codes AS SELECT 'city ' || p AS s, p * 1000000007 AS n, (i % 100)::INTEGER AS v
  FROM (SELECT i, ${PICK} AS p ${numbered(ROWS)});
  CREATE TABLE names AS SELECT DISTINCT s, n, length(s) AS w FROM codes;
  CREATE TABLE many AS SELECT s, v FROM codes;
  INSERT INTO many SELECT 'city ' || i || '!', 1 ${numbered(GROUP_ROWS)}`;

/** Two queries that should take about as long as each other. */
type Pair = readonly [label: string, usual: string, other: string];

const onNumbers = (label: string, sql: (column: string) => string): Pair => [label, sql('s'), sql('n')];

const NUMBERS: readonly Pair[] = [
  onNumbers('GROUP BY', (x) => `SELECT ${x}, sum(v) FROM codes GROUP BY ${x}`),
  onNumbers('DISTINCT', (x) => `SELECT DISTINCT ${x} FROM codes`),
  onNumbers('Join', (x) => `SELECT sum(w) FROM codes JOIN names USING (${x})`),
  onNumbers('Sort', (x) => `SELECT ${x} FROM codes WHERE v < 5 ORDER BY ${x} OFFSET ${ROWS}`),
  onNumbers('MIN and MAX', (x) => `SELECT v, min(${x}), max(${x}) FROM codes GROUP BY v`),
  onNumbers('Function', (x) => `SELECT count(*) FROM codes WHERE ${x}::TEXT LIKE '%7%'`),
];

const oddSegment = (table: string): Pair[] =>
  Object.entries({
    'GROUP BY': (t: string) => `SELECT s, sum(v) AS total FROM ${t} GROUP BY s ORDER BY total DESC LIMIT 10`,
    IN: (t: string) => `SELECT sum(v) FROM ${t} WHERE s IN ('city 1', 'city 50', 'city 99')`,
    LIKE: (t: string) => `SELECT sum(v) FROM ${t} WHERE s LIKE '%y%7%'`,
    lower: (t: string) => `SELECT sum(v) FROM ${t} WHERE lower(s) = 'city 7'`,
  }).map(([label, sql]) => [label, sql('codes'), sql(table)]);

async function compare(db: Database, header: readonly string[], pairs: readonly Pair[], runs: number): Promise<void> {
  const rows: TableRow[] = [];
  for (const mode of MODES) {
    for (const [label, ...queries] of pairs) {
      const contenders = queries.map((sql) => () => db.query(sql, [], { mode }));
      const best = await nanosPerRow(ROWS, mode === 'compiled' ? runs : runs / 10, ...contenders);
      rows.push([`${label}, ${mode}`, ...best, best[1] / best[0]]);
    }
  }
  printTable([...header, 'Ratio'], rows);
}

/** Times coded numbers beside coded text, and a column in which one segment has no dictionary beside one in which all have. */
export async function compareCodes(runs: number): Promise<void> {
  const db = await Database.open(undefined, { threads: 1 });
  await db.exec(SETUP);
  await compare(db, ['200 values', 'Text', 'Sparse BIGINT'], NUMBERS, runs / 2);
  await compare(db, ['An odd segment of 65,536 values', 'Without', 'With'], oddSegment('many'), runs / 2);
  await db.close();
}
