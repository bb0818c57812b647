import { mkdtemp, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { Database } from '../runtime/index.ts';
import { DuckDb } from './duckdb.ts';
import { MACHINE, printTable, type TableRow } from './report.ts';

const [THREADS, READERS, BATCH_ROWS, RETENTION_EVERY] = [2, 3, 50, 20];

/** Runs a statement on one connection, and gives its rows. */
type Client = (sql: string) => Promise<unknown[][]>;

interface Service {
  connect(): Promise<Client>;
  close(): Promise<void>;
}

const ENGINES: Readonly<Record<string, (path: string) => Promise<Service>>> = {
  async Sinter(path) {
    const db = await Database.open(path, { threads: THREADS });
    const connect = async (): Promise<Client> => {
      const connection = await db.connect();
      return async (sql) => (await connection.query(sql)).rows();
    };
    return { connect, close: () => db.close() };
  },
  async DuckDB(path) {
    const instance = await DuckDBInstance.create(path, { threads: String(THREADS) });
    const connect = async (): Promise<Client> => {
      const connection = await instance.connect();
      return async (sql) => (await connection.runAndReadAll(sql)).getRows();
    };
    return { connect, close: async () => instance.closeSync() };
  },
};

const DASHBOARDS = [
  'SELECT page, count(*), avg(ms) FROM events GROUP BY page ORDER BY 2 DESC, 1 LIMIT 10',
  'SELECT ms - ms % 100, count(*) FROM events GROUP BY 1 ORDER BY 1',
  "SELECT count(*), max(ms) FROM events WHERE page = '/page/7' AND ms > 500",
];

/** The events from one number to another. Their ids have no order, as UUIDs have none. */
const events = (from: number, to: number, round: number): string =>
  `SELECT md5(i::VARCHAR), i, '/page/' || i % 50, (i * 31 + ${round}) % 1000 FROM generate_series(${from}::BIGINT, ${to}) g(i)`;

const quantile = (times: number[], share: number): number =>
  times.toSorted((a, b) => a - b)[Math.floor(share * (times.length - 1))];

/** One client upserts batches, a fifth of whose events are known, and deletes the oldest. The others read meanwhile. */
async function serve(service: Service, rows: number, batches: number) {
  const writer = await service.connect();
  await writer('CREATE TABLE events (id VARCHAR PRIMARY KEY, seq BIGINT, page VARCHAR, ms INTEGER)');
  await writer(`INSERT INTO events ${events(1, rows, 0)}`);
  const times = { upserts: [] as number[], dashboards: [] as number[] };
  const timed = async (list: number[], client: Client, sql: string) => {
    const start = performance.now();
    await client(sql);
    list.push(performance.now() - start);
  };
  let isIngesting = true;
  const ingest = async () => {
    for (let batch = 1; batch <= batches; batch++) {
      const last = rows + 0.8 * BATCH_ROWS * batch;
      const upsert = `INSERT INTO events ${events(last - BATCH_ROWS + 1, last, batch)} ON CONFLICT (id) DO UPDATE SET ms = excluded.ms`;
      await timed(times.upserts, writer, upsert);
      if (batch % RETENTION_EVERY === 0) await writer(`DELETE FROM events WHERE seq <= ${last - rows}`);
    }
  };
  const read = async (first: number) => {
    const client = await service.connect();
    for (let at = first; isIngesting; at++) await timed(times.dashboards, client, DASHBOARDS[at % DASHBOARDS.length]);
  };
  const ingesting = ingest().finally(() => {
    isIngesting = false;
  });
  await Promise.all([ingesting, ...Array.from({ length: READERS }, (_, at) => read(at))]);
  const totals = String(await writer('SELECT count(*), sum(seq)::BIGINT, sum(ms)::BIGINT FROM events'));
  await writer('CHECKPOINT');
  return { times, totals };
}

/** Times a service that takes in events and serves dashboards, beside DuckDB, and checks that both end with the same rows. */
export async function timeService({ rows, batches }: { rows: number; batches: number }): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'sinter-service-'));
  const [lines, totals] = [[] as TableRow[], new Set<string>()];
  try {
    for (const [name, open] of Object.entries(ENGINES)) {
      const path = join(folder, `${name}-events.db`);
      const service = await open(path);
      const outcome = await serve(service, rows, batches).finally(() => service.close());
      const figures = Object.values(outcome.times).flatMap((times) => [quantile(times, 0.5), quantile(times, 0.99)]);
      lines.push([name, ...figures, (await stat(path)).size / 2 ** 20]);
      totals.add(outcome.totals);
    }
  } finally {
    await rm(folder, { recursive: true });
  }
  if (totals.size > 1) throw new Error(`the tables differ: ${[...totals].join(' and ')}`);
  console.log(
    `${MACHINE}, DuckDB ${DuckDb.version}. ${rows} events, ${batches} batches, ${THREADS} threads; times in ms.\n`,
  );
  printTable(
    ['Engine', 'Upsert, median', '99th percentile', 'Dashboard, median', '99th percentile', 'File, MiB'],
    lines,
  );
}
