import { invalidArgument } from '../../ir/errors.ts';
import { FORMAT_NAMES, type FormatName } from '../../ir/formats/schemes.ts';
import { familyOf } from '../../ir/types.ts';
import type { Database } from '../../runtime/index.ts';
import { type Sample, sampleFor } from '../compression/samples.ts';
import { openForScans, ROWS, storeSample } from '../compression/scans.ts';
import { MACHINE, printTable, type TableRow } from '../report.ts';
import { raceSettings } from './trial.ts';

/** Ways to read the column `x`. Most read it twice: in a filter or a join's key test, and again afterwards. */
function shapesOf({ type, filter }: Sample): Record<string, string> {
  const number = familyOf(type) === 'text' ? 'length(x)' : 'x';
  return {
    'Filter, sum': `SELECT sum(${number}) FROM tried WHERE ${filter}`,
    'Wide filter, sum': `SELECT sum(${number}), max(${number}) FROM tried WHERE ${number} >= 3`,
    'Filter, group': `SELECT sum(${number}) FROM tried WHERE ${number} >= 3 GROUP BY pick`,
    Group: `SELECT sum(${number}) FROM tried GROUP BY pick`,
    'Fetch 5%': `SELECT sum(${number}) FROM tried WHERE pick = 7`,
    Probe: `SELECT sum(weight) FROM tried JOIN weights ON key = ${number}::INTEGER`,
  };
}

const WEIGHTS = `CREATE TABLE weights AS
  SELECT i::INTEGER AS key, i % 7 AS weight FROM generate_series(0, 4095) AS s(i) WHERE i % 3 = 1`;

/** For each shape, the default's time in ns for each row, and its share of the time when decoding first. */
async function measure(db: Database, format: FormatName, runs: number) {
  const sample = sampleFor(format);
  await storeSample(db, 'tried', sample, format);
  const figures = [];
  for (const sql of Object.values(shapesOf(sample))) {
    const [chosen, first] = await raceSettings(db, sql, ['operate_on_codes = on', 'operate_on_codes = off'], runs);
    figures.push({ nanos: (1e6 * chosen) / ROWS, share: chosen / first });
  }
  return figures;
}

/** Prints how the default compares with `operate_on_codes = off`. */
export async function compareDecoding(names: readonly string[], { runs }: { runs: number }): Promise<void> {
  const unknown = names.find((name) => !FORMAT_NAMES.some((format) => format === name));
  if (unknown) throw invalidArgument(`unknown format "${unknown}"`);
  const db = await openForScans();
  await db.exec(WEIGHTS);
  const rows: TableRow[] = [];
  for (const format of FORMAT_NAMES.filter((name) => names.length === 0 || names.includes(name))) {
    const figures = await measure(db, format, runs);
    const cells = figures.map(({ nanos, share }) => `${nanos.toFixed(2)} (${share.toFixed(2)})`);
    rows.push([format, ...cells, Math.max(...figures.map(({ share }) => share))]);
  }
  await db.close();
  console.log(`${MACHINE}. Compiled, on one thread, the best of ${runs} runs over ${ROWS} rows.`);
  console.log('Times are in ns for each row, and in brackets as a multiple of the time when decoding first.\n');
  printTable(['Format', ...Object.keys(shapesOf(sampleFor('plain'))), 'Worst'], rows);
}
