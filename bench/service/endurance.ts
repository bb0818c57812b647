import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { Database } from '../../runtime/index.ts';
import { collectGarbage } from '../garbage.ts';
import { printTable } from '../report.ts';
import { clientOf, THREADS } from './engines.ts';
import { createEvents, DASHBOARDS, keepRetention, TOTALS, upsertOf } from './events.ts';
import type { ServiceSize } from './serving.ts';

const [SAMPLES, DASHBOARD_EVERY] = [10, 25];

/** The second half of a level run peaks no higher than this many times the first. */
const MAX_GROWTH = 1.25;

const MEASURES = ['File', 'Tables in memory', 'JavaScript heap', 'Array buffers', 'Resident'];

/** Ingests for a long time with no checkpoint, and fails unless memory and the file's size stay level. */
export async function watchService(folder: string, { rows, batches }: ServiceSize): Promise<void> {
  const path = join(folder, 'events.db');
  const db = await Database.open(path, { threads: THREADS });
  const samples: { batch: number; sizes: number[] }[] = [];
  try {
    const client = clientOf(db);
    await createEvents(client, rows);
    for (let batch = 1; batch <= batches; batch++) {
      await client(...upsertOf(rows, batch));
      await keepRetention(client, batch);
      if (batch % DASHBOARD_EVERY === 0) await client(DASHBOARDS[batch % DASHBOARDS.length]);
      if (batch % Math.ceil(batches / SAMPLES) !== 0) continue;
      collectGarbage();
      const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
      const bytes = [(await stat(path)).size, db.memoryUsage().tableBytes, heapUsed, arrayBuffers, rss];
      samples.push({ batch, sizes: bytes.map((size) => size / 2 ** 20) });
    }
    console.log(`${(await client(TOTALS))[0][0]} events are left. Sizes are in MiB.\n`);
  } finally {
    await db.close();
  }
  printTable(
    ['Batches', ...MEASURES],
    samples.map(({ batch, sizes }) => [String(batch), ...sizes]),
  );
  const half = Math.ceil(samples.length / 2);
  const peak = (part: typeof samples, at: number) => Math.max(...part.map(({ sizes }) => sizes[at]));
  const grown = MEASURES.filter(
    (_, at) => peak(samples.slice(half), at) > MAX_GROWTH * peak(samples.slice(0, half), at),
  );
  if (grown.length > 0) throw new Error(`these have not stayed level: ${grown.join(', ')}`);
}
