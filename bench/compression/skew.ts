import type { Database } from '../../runtime/index.ts';
import { printTable, type TableRow } from '../report.ts';
import { openForScans, ROWS, timeScans } from './scans.ts';

/** A column in which the value of rank `r`, among `distinct`, has a share of the rows in proportion to `r ** -exponent`. */
interface Zipf {
  readonly type: 'INTEGER' | 'BIGINT' | 'VARCHAR';
  readonly distinct: number;
  readonly exponent: number;
}

const COLUMNS: readonly Zipf[] = [
  { type: 'INTEGER', distinct: 10_000, exponent: 1 },
  { type: 'BIGINT', distinct: 1000, exponent: 1.2 },
  { type: 'VARCHAR', distinct: 1000, exponent: 1.2 },
  { type: 'VARCHAR', distinct: 5000, exponent: 1.5 },
];

/** Ranks that are drawn at random, and the entropy of their distribution, which Huffman's code comes within a bit of. */
function draw({ distinct, exponent }: Zipf): { ranks: Int32Array; entropy: number } {
  const weights = Array.from({ length: distinct }, (_, rank) => (rank + 1) ** -exponent);
  const total = weights.reduce((sum, weight) => sum + weight);
  const ranks = new Int32Array(ROWS);
  for (let row = 0, rank = 0, end = (ROWS * weights[0]) / total; row < ROWS; row++) {
    while (row >= end && rank + 1 < distinct) end += (ROWS * weights[++rank]) / total;
    const other = Math.floor(Math.random() * (row + 1));
    [ranks[row], ranks[other]] = [ranks[other], rank];
  }
  return { ranks, entropy: -weights.reduce((sum, weight) => sum + (weight / total) * Math.log2(weight / total), 0) };
}

/** A value's order says nothing of its frequency, so that a range cuts through every class. */
function valueAt({ type, distinct }: Zipf, rank: string): string {
  const number = `((${rank}) * 7919 + 13) % ${distinct}`;
  return { INTEGER: number, BIGINT: `${number} * 10000000019`, VARCHAR: `'item ' || (100000 + ${number})` }[type];
}

function scansOf(table: string, column: Zipf): string[] {
  const [low, high] = [2, 1].map((rank) => valueAt(column, String(rank)));
  return [
    `SELECT count(*) FROM ${table} WHERE x = ${valueAt(column, '3')}`,
    `SELECT count(*) FROM ${table} WHERE x BETWEEN least(${low}, ${high}) AND greatest(${low}, ${high})`,
    `SELECT sum(${column.type === 'VARCHAR' ? 'length(x)' : 'x'}) FROM ${table}`,
    `SELECT x, count(*) FROM ${table} GROUP BY x`,
  ];
}

const FORMATS = ['dict(bitpack)', 'freq', 'auto'];

async function measure(db: Database, column: Zipf, runs: number): Promise<TableRow[]> {
  const { ranks, entropy } = draw(column);
  await db.insert('ranks', { rank: ranks });
  for (const [i, format] of FORMATS.entries()) {
    await db.exec(`
      DROP TABLE IF EXISTS t${i}; CREATE TABLE t${i} (x ${column.type} COMPRESSION "${format}");
      INSERT INTO t${i} SELECT ${valueAt(column, 'rank')} FROM ranks`);
  }
  await db.exec('DROP TABLE ranks');
  const stored = async (table: string) => {
    const sql = `SELECT max(format), 8 * sum(bytes)::DOUBLE PRECISION / sum(rows) FROM sinter_storage('${table}')`;
    const [format, bits] = (await db.query(sql)).rows()[0];
    return { format, bits: Number(bits) };
  };
  const [dict, freq, chosen] = [await stored('t0'), await stored('t1'), await stored('t2')];
  const times = await timeScans(db, [...scansOf('t0', column), ...scansOf('t1', column)], runs);
  const [before, after] = [
    [dict.bits, ...times.slice(0, 4)],
    [freq.bits, ...times.slice(4)],
  ];
  const title = `${column.distinct} of ${column.type}, exponent ${column.exponent}, entropy ${entropy.toFixed(1)}`;
  return [
    [`${title}: ${dict.format}`, ...before],
    [String(freq.format), ...after],
    [`Ratio; the encoder picks ${chosen.format}`, ...after.map((figure, i) => figure / before[i])],
  ];
}

/** Prints the size and the scan times of `freq` beside those of `dict`, on Zipf columns. */
export async function compareOnSkew(runs: number): Promise<void> {
  const db = await openForScans();
  const rows: TableRow[] = [];
  for (const column of COLUMNS) rows.push(...(await measure(db, column, runs)));
  await db.close();
  console.log('### Frequency partitioning\n');
  printTable(['Column and format', 'Bits a row', 'Equality', 'Range', 'Sum', 'Grouping'], rows);
}
