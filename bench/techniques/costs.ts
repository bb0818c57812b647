import { COSTS } from '../../ir/pipelines/store-format.ts';
import type { Database } from '../../runtime/index.ts';
import { MACHINE, printTable } from '../report.ts';
import { sum } from '../timing.ts';
import { runTrial, type Trial, withDatabase } from './trial.ts';

/**
 * Each field is a BIGINT from 0 to 255. It takes one byte in both `bytes` and `bits`, so their times differ only by
 * the packing. It takes eight in `plain`, whose time differs from that of `bytes` only by moving the other seven.
 */
const FIELDS = Array.from({ length: 8 }, (_, index) => `f${index}`);
const EXTRA_BYTES = 7 * FIELDS.length;

const TOTAL = FIELDS.join(' + ');

const joinOn = (key: string): string => `SELECT sum((${TOTAL}) * weight) FROM probes JOIN records ON id = ${key}`;

/** Each query writes a record for every row of `records`, and reads about as many. */
const STORES = { 'Join table, read at random': joinOn('scattered'), 'Join table, read in order': joinOn('ascending') };

/** A prime, whose multiples scatter the keys. */
const STRIDE = 1_000_003;

function tablesScript(rows: number): string {
  const fields = FIELDS.map((name, index) => `(i * ${2 * index + 37} + i / 251) % 256 AS ${name}`);
  const numbers = (count: number) => `generate_series(0::BIGINT, ${count - 1}) AS numbers(i)`;
  // A few more probes than records make the records the build side.
  return `
    CREATE TABLE records AS SELECT i AS id, ${fields.join(', ')} FROM ${numbers(rows)};
    CREATE TABLE probes AS SELECT i * ${STRIDE} % ${rows} AS scattered, i % ${rows} AS ascending, i % 7 AS weight
    FROM ${numbers(Math.ceil(rows * 1.1))}`;
}

const FORMATS = ['bytes', 'bits', 'plain'];

/** The constants are small differences of times, so the formats take turns, and the best run of each counts. */
async function measureStore(db: Database, sql: string, rows: number, runs: number) {
  const best: Trial[] = [];
  for (let run = 0; run < runs; run++) {
    for (const [index, format] of FORMATS.entries()) {
      const trial = await runTrial(db, sql, { runs: 1, setting: `intermediates = ${format}`, reference: best.at(0) });
      if (run === 0 || trial.milliseconds < best[index].milliseconds) best[index] = trial;
    }
  }
  const nanos = best.map(({ milliseconds }) => (1e6 * milliseconds) / rows);
  return {
    nanos,
    megabytes: best.map(({ peakBytes }) => peakBytes / 1e6),
    packedField: (nanos[1] - nanos[0]) / FIELDS.length,
    uncachedByte: (nanos[2] - nanos[0]) / EXTRA_BYTES,
  };
}

/** Measures `COSTS` for both ways of reading a store, and prints them beside the values in the source. */
export function calibrateCosts({ rows, runs }: { rows: number; runs: number }): Promise<void> {
  return withDatabase(async (db) => {
    await db.exec(tablesScript(rows));
    const stores: ({ name: string } & Awaited<ReturnType<typeof measureStore>>)[] = [];
    for (const [name, sql] of Object.entries(STORES))
      stores.push({ name, ...(await measureStore(db, sql, rows, runs)) });
    console.log(`${MACHINE}. ${rows} records of ${FIELDS.length} fields; times are in ns for each record.\n`);
    printTable(
      ['Store', ...FORMATS, ...FORMATS.map((format) => `${format}, MB`)],
      stores.map(({ name, nanos, megabytes }) => [name, ...nanos, ...megabytes]),
    );
    printTable(
      ['Constant, ns', ...stores.map(({ name }) => name), 'Mean', 'In the source'],
      (['packedField', 'uncachedByte'] as const).map((constant) => {
        const values = stores.map((store) => store[constant]);
        return [constant, ...values, sum(values) / values.length, COSTS[constant]];
      }),
    );
  });
}
