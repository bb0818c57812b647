import { parseFormat } from '../../ir/formats/parse.ts';
import { ENTRY_NANOS, penaltyOf } from '../../ir/formats/penalties.ts';
import { FORMAT_NAMES, type FormatName, schemeOf } from '../../ir/formats/schemes.ts';
import { familyOf } from '../../ir/types.ts';
import type { Database } from '../../runtime/index.ts';
import { printTable, type TableRow } from '../report.ts';
import { sum } from '../timing.ts';
import { type Sample, SHORT_RUNS, sampleFor } from './samples.ts';
import { openForScans, scansOf, storeBesideSimplest, timeScans } from './scans.ts';

/** How much longer the scans take on average in a format than on the same values in the simplest one. */
async function extraNanos(db: Database, format: FormatName, sample: Sample, runs: number): Promise<number> {
  await storeBesideSimplest(db, sample, format);
  const [tried, simplest] = [scansOf('tried', sample), scansOf('simplest', sample)];
  const times = await timeScans(db, [...tried, ...simplest], runs);
  return (sum(times.slice(0, tried.length)) - sum(times.slice(tried.length))) / tried.length;
}

/** What is left of that time for the format itself, after its parts and its list, for each number or byte. */
async function ownNanos(db: Database, format: FormatName, entryNanos: number, runs: number): Promise<number> {
  const sample = sampleFor(format);
  const family = familyOf(sample.type);
  const extra = await extraNanos(db, format, sample, runs);
  const sole = async (sql: string) => (await db.query(sql)).rows()[0][0];
  const stored = await sole("SELECT format FROM sinter_storage('tried') WHERE column_name = 'x'");
  const partNanos = sum(parseFormat(String(stored), family).parts.map(({ kind }) => schemeOf(kind).scanNanos));
  const units = family === 'text' ? Number(await sole('SELECT avg(length(x)) FROM tried')) : 1;
  return Math.max(0, extra - partNanos - entryNanos * (sample.listed ?? 0)) / units;
}

/** Prints the scan costs that `ir/formats` has on record beside those of this machine. */
export async function comparePenalties(runs: number): Promise<void> {
  const db = await openForScans();
  const entryNanos = (await extraNanos(db, 'rle', SHORT_RUNS, runs)) / SHORT_RUNS.listed;
  const rows: TableRow[] = [['An entry of a list of rows', entryNanos, ENTRY_NANOS, penaltyOf(ENTRY_NANOS)]];
  for (const format of FORMAT_NAMES) {
    const { scanNanos } = schemeOf(format);
    rows.push([format, await ownNanos(db, format, entryNanos, runs), scanNanos, penaltyOf(scanNanos)]);
  }
  await db.close();
  console.log('### Penalties\n');
  printTable(['Format', 'Extra scan time', 'On record', 'Penalty, bits'], rows);
}
