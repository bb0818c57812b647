import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { watchService } from './endurance.ts';
import { timeService } from './serving.ts';

export async function runService({
  rows,
  batches,
  endurance,
}: {
  rows: number;
  batches?: number;
  endurance?: boolean;
}) {
  const folder = await mkdtemp(join(tmpdir(), 'sinter-service-'));
  try {
    if (endurance) await watchService(folder, { rows, batches: batches ?? 100_000 });
    else await timeService(folder, { rows, batches: batches ?? 1000 });
  } finally {
    await rm(folder, { recursive: true });
  }
}
