import type { Command } from 'commander';
import { parseCount } from '../../cli/arguments.ts';
import { withScratch } from '../scratch.ts';
import { watchService } from './endurance.ts';
import { timeService } from './serving.ts';

/** Adds the command that runs a service's mix of upserts, deletes and queries. */
export function addServiceCommand(program: Command): void {
  program
    .command('service')
    .description('time upserts and dashboard queries that overlap on a database file, beside DuckDB')
    .option('--rows <n>', 'events in the table', parseCount, 1_000_000)
    .option('--batches <n>', 'batches of 50 events: 1,000, or 100,000 for --endurance', parseCount)
    .option('--endurance', 'check instead that memory and the size of the file stay level')
    .action(({ rows, batches, endurance }: { rows: number; batches?: number; endurance?: boolean }) =>
      withScratch((folder) =>
        endurance
          ? watchService(folder, { rows, batches: batches ?? 100_000 })
          : timeService(folder, { rows, batches: batches ?? 1000 }),
      ),
    );
}
