import type { Command } from 'commander';
import { parseCount } from '../../cli/arguments.ts';

/** Adds the comparison in a browser. Vite and Playwright are loaded only if it runs. */
export function addBrowserCommand(program: Command): void {
  program
    .command('browser')
    .description(
      'in headless Chromium beside DuckDB-Wasm: the first answer, its bytes, and SSB; build the package first',
    )
    .argument('<dir>', 'the folder of the SSB tables, as .tbl or .tbl.gz files')
    .option('--runs <n>', 'timed runs of each query, and of the start', parseCount, 7)
    .action(async (folder, { runs }) => (await import('./compare.ts')).compareInBrowser(folder, runs));
}
