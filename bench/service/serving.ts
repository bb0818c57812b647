import { join } from 'node:path';
import { DuckDb } from '../duckdb.ts';
import { MACHINE, printTable } from '../report.ts';
import { elapsedMs } from '../timing.ts';
import { type Client, ENGINES, type Service, THREADS } from './engines.ts';
import { createEvents, DASHBOARDS, idOf, keepRetention, TOTALS, upsertOf } from './events.ts';

const READERS = 3;

export interface ServiceSize {
  readonly rows: number;
  readonly batches: number;
}

const quantile = (times: number[], share: number): number =>
  times.toSorted((a, b) => a - b)[Math.floor(share * (times.length - 1))];

const timeOf = (client: Client, ...statement: Parameters<Client>): Promise<number> =>
  elapsedMs(() => client(...statement));

/** One client upserts batches without a rest, and deletes the oldest events. The others read meanwhile, as fast. */
async function serve(service: Service, writer: Client, { rows, batches }: ServiceSize): Promise<[string, number][]> {
  const times = { Upsert: [] as number[], Dashboard: [] as number[] };
  let isIngesting = true;
  const ingest = async () => {
    for (let batch = 2; batch <= batches + 1; batch++) {
      times.Upsert.push(await timeOf(writer, ...upsertOf(rows, batch)));
      await keepRetention(writer, batch);
    }
  };
  const read = async (first: number) => {
    const client = await service.connect();
    for (let at = first; isIngesting; at++)
      times.Dashboard.push(await timeOf(client, DASHBOARDS[at % DASHBOARDS.length]));
  };
  const ingesting = ingest().finally(() => {
    isIngesting = false;
  });
  await Promise.all([ingesting, ...Array.from({ length: READERS }, (_, at) => read(at))]);
  return Object.entries(times).flatMap(([name, list]): [string, number][] => [
    [`${name} during ingestion, median`, quantile(list, 0.5)],
    [`${name} during ingestion, 99th percentile`, quantile(list, 0.99)],
  ]);
}

/** The medians of small statements on one connection. */
async function alone(client: Client, { rows, batches }: ServiceSize): Promise<[string, number][]> {
  let [batch, picks] = [batches + 1, 0];
  const anyId = () => idOf(rows - ((++picks * 7919) % Math.ceil(rows / 2)));
  const statements: Record<string, () => Parameters<Client>> = {
    'Upsert alone, with literals': () => upsertOf(rows, ++batch),
    'Upsert alone, with parameters': () => upsertOf(rows, ++batch, true),
    'Lookup by key': () => ['SELECT * FROM events WHERE id = $1', [anyId()]],
    'Update by key': () => ['UPDATE events SET ms = ms + 1 WHERE id = $1', [anyId()]],
    'Delete of 50 keys': () => [`DELETE FROM events WHERE id IN (${Array.from({ length: 50 }, () => `'${anyId()}'`)})`],
  };
  const medians: [string, number][] = [];
  for (const [name, next] of Object.entries(statements)) {
    const times: number[] = [];
    while (times.length < batches / 4) times.push(await timeOf(client, ...next()));
    medians.push([name, quantile(times, 0.5)]);
  }
  return medians;
}

/** Times a service that takes in events and serves dashboards, beside DuckDB, and checks that both end with the same rows. */
export async function timeService(folder: string, size: ServiceSize): Promise<void> {
  const [figures, totals] = [[] as [string, number][][], new Set<string>()];
  for (const [name, open] of Object.entries(ENGINES)) {
    const path = join(folder, `${name}-events.db`);
    const loading = await open(path);
    await createEvents(await loading.connect(), size.rows).finally(() => loading.close());
    const service = await open(path);
    try {
      const writer = await service.connect();
      const first = await timeOf(writer, ...upsertOf(size.rows, 1));
      const served = await serve(service, writer, size);
      figures.push([...served, ...(await alone(writer, size)), ['First upsert after opening', first]]);
      totals.add(String(await writer(TOTALS)));
    } finally {
      await service.close();
    }
  }
  if (totals.size > 1) throw new Error(`the tables differ: ${[...totals].join(' and ')}`);
  const [sinter, duckdb] = figures;
  console.log(
    `${MACHINE}, DuckDB ${DuckDb.version}. ${size.rows} events, ${size.batches} batches, ${THREADS} threads; times in ms.\n`,
  );
  printTable(
    ['Statement', 'DuckDB', 'Sinter', 'Speed-up'],
    sinter.map(([name, time], at) => [name, duckdb[at][1], time, duckdb[at][1] / time]),
  );
}
