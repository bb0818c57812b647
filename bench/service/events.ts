import { createHash } from 'node:crypto';
import type { Client } from './engines.ts';

const [BATCH_ROWS, NEW_ROWS, RETENTION_EVERY] = [50, 40, 20];

export const DASHBOARDS = [
  'SELECT page, count(*), avg(ms) FROM events GROUP BY page ORDER BY 2 DESC, 1 LIMIT 10',
  'SELECT ms - ms % 100, count(*) FROM events GROUP BY 1 ORDER BY 1',
  "SELECT count(*), max(ms) FROM events WHERE page = '/page/7' AND ms > 500",
];

export const TOTALS = 'SELECT count(*), sum(seq)::BIGINT, sum(ms)::BIGINT FROM events';

/** Ids have no order, as UUIDs have none. */
export const idOf = (event: number): string => createHash('md5').update(String(event)).digest('hex');

export async function createEvents(client: Client, rows: number): Promise<void> {
  await client('CREATE TABLE events (id VARCHAR PRIMARY KEY, seq BIGINT, page VARCHAR, ms INTEGER)');
  await client(`INSERT INTO events SELECT md5(i::VARCHAR), i, '/page/' || i % 50, i * 31 % 1000
    FROM generate_series(1::BIGINT, ${rows}) g(i)`);
  await client('CHECKPOINT');
}

/** The statement for a batch, a fifth of whose events are known. Its values are literals, or else parameters. */
export function upsertOf(rows: number, batch: number, withParameters = false): Parameters<Client> {
  const events = Array.from({ length: BATCH_ROWS }, (_, at) => {
    const event = rows + NEW_ROWS * batch - at;
    return [idOf(event), event, `/page/${event % 50}`, (event * 31 + batch) % 1000];
  }).reverse();
  let count = 0;
  const spell = (value: string | number) =>
    withParameters ? `$${++count}` : typeof value === 'string' ? `'${value}'` : value;
  const values = events.map((event) => `(${event.map(spell).join(', ')})`).join(', ');
  const sql = `INSERT INTO events VALUES ${values} ON CONFLICT (id) DO UPDATE SET ms = excluded.ms`;
  return [sql, withParameters ? events.flat() : undefined];
}

/** Now and then, deletes as many old events as have been added. */
export async function keepRetention(client: Client, batch: number): Promise<void> {
  if (batch % RETENTION_EVERY === 0) await client(`DELETE FROM events WHERE seq <= ${NEW_ROWS * batch}`);
}
