import { FORMAT_NAMES, schemeOf } from '../../ir/formats/schemes.ts';
import { printTable, type TableRow } from '../report.ts';
import { type Sample, sampleFor, sampleOfWidth } from './samples.ts';
import { openForScans, storeBesideSimplest, timeScans } from './scans.ts';

/** Codes that straddle five bytes, and codes that need 64-bit lanes. */
const WIDE_WIDTHS = [27, 30, 40, 53];

/** A sum, the same beside an aggregate that only works row by row, and a filter. */
const scansOf = (table: string, { filter }: Sample): string[] => [
  `SELECT sum(x) FROM ${table}`,
  `SELECT sum(x), any_value(pick) FROM ${table}`,
  `SELECT count(*) FROM ${table} WHERE ${filter}`,
];

/** Prints what SIMD gains in each format of numbers, and how its sum compares with that of the simplest format. */
export async function compareLanes(runs: number): Promise<void> {
  const db = await openForScans();
  const formats = FORMAT_NAMES.filter((format) => schemeOf(format).holds.some((family) => family !== 'text'));
  const cases = [
    ...WIDE_WIDTHS.map((width) => ({ format: `bitpack:${width}`, sample: sampleOfWidth(width) })),
    ...formats.map((format) => ({ format, sample: sampleFor(format) })),
  ];
  const rows: TableRow[] = [];
  for (const { format, sample } of cases) {
    await storeBesideSimplest(db, sample, format);
    const queries = [...scansOf('tried', sample), 'SELECT sum(x) FROM simplest'];
    const [sum, byRow, filter, simplest] = await timeScans(db, queries, runs);
    rows.push([format, filter, sum, byRow, sum / simplest]);
  }
  await db.close();
  console.log('### SIMD\n');
  printTable(['Format', 'Filter', 'Sum', 'Sum, row by row', 'Sum ÷ that of bitpack or plain'], rows);
}
