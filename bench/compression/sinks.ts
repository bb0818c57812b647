import { GROUP_ROWS } from '../../ir/formats/encoded.ts';
import { Database } from '../../runtime/index.ts';
import { printTable, type TableRow } from '../report.ts';
import { elapsedMs } from '../timing.ts';

const ROWS = 16 * GROUP_ROWS;
const [RUNS, RUN_ROWS] = [800, 10_000];

const SETUP = `
  CREATE TABLE visits AS SELECT i::INTEGER AS id, DATE '2024-01-01' + (i / 3000)::INTEGER AS day,
    'city ' || (random() * 199)::INTEGER AS city, (random() * 999)::INTEGER AS seconds,
    (random() * 500)::DECIMAL(9, 2) AS price, 'https://example.org/articles/' || (random() * 1e9)::INTEGER AS url
  FROM generate_series(1, ${ROWS}) AS s(i);
  CREATE TABLE runs AS SELECT (i / ${RUN_ROWS})::INTEGER AS k FROM generate_series(0, ${RUNS * RUN_ROWS - 1}) AS s(i);
  CREATE TABLE keys AS SELECT i::INTEGER AS k FROM generate_series(0, ${RUNS - 1}) AS s(i)`;

const COPIES = {
  'Half of the rows': 'SELECT * FROM visits WHERE seconds < 500',
  'A tenth of the cities': "SELECT * FROM visits WHERE city LIKE '%7'",
  'Half of the days': "SELECT * FROM visits WHERE day < DATE '2024-06-23'",
};

const SHARED = `WITH c AS (SELECT k FROM runs JOIN keys USING (k))
  SELECT (SELECT sum(k) FROM c), (SELECT count(*) FROM c WHERE k < 10)`;

/** The second leaves no code in an intermediate, so that rows are decoded on their way to a table. */
const SETTINGS = ['intermediates = auto', 'intermediates = plain'];

/** Times the encoding sink beside decoding and encoding again, and weighs a WITH query of long runs. */
export async function compareSinks(runs: number): Promise<void> {
  const db = await Database.open(undefined, { mode: 'compiled', threads: 1 });
  await db.exec(SETUP);
  const measure = async (sql: string) => {
    const best = SETTINGS.map(() => ({ milliseconds: Infinity, bytes: 0 }));
    for (let run = 0; run < runs / 5; run++) {
      for (const [at, setting] of SETTINGS.entries()) {
        await db.exec(`DROP TABLE IF EXISTS copy; SET ${setting}`);
        const milliseconds = await elapsedMs(async () => {
          best[at].bytes = (await db.query(sql)).stats.peakBytes;
        });
        best[at].milliseconds = Math.min(best[at].milliseconds, milliseconds);
      }
    }
    return best;
  };
  const rows: TableRow[] = [];
  for (const [label, select] of Object.entries(COPIES)) {
    const [direct, decoded] = (await measure(`CREATE TABLE copy AS ${select}`)).map(
      (each) => (1e6 * each.milliseconds) / ROWS,
    );
    rows.push([label, decoded, direct, decoded / direct]);
  }
  printTable(['Copying a table', 'Decode and encode', 'Encoding sink', 'Speed-up'], rows);
  const kept = await measure(SHARED);
  printTable(
    [`A WITH query of ${RUNS} runs`, 'Peak, MB', 'Time, ms'],
    ['As segments', 'As plain records'].map((label, at) => [label, kept[at].bytes / 1e6, kept[at].milliseconds]),
  );
  await db.close();
}
