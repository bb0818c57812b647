import { withProgress } from '../../cli/terminal/progress.ts';
import { loadCompiler } from '../../ssb/harness.ts';
import { DuckDb } from '../duckdb.ts';
import { Engines } from '../engines.ts';
import { Faults } from '../faults.ts';
import { inOwnProcess } from '../own-process.ts';
import type { TimingOptions } from '../timing.ts';
import type { Workload } from '../workloads/workloads.ts';
import type { LoadCost } from './load-process.ts';
import { type QueryTimes, timeQuery } from './query-times.ts';
import { reportLoad, reportSetting, reportSuite, reportWrites } from './report.ts';

interface RunOptions extends TimingOptions {
  /** Picking queries also leaves out the writes and the measurement of loading. */
  readonly queries?: readonly string[];
}

/** Times a workload beside DuckDB and prints Markdown. Fails, after timing the rest, if any answer is wrong. */
export async function runWorkload(workload: Workload, folder: string, options: RunOptions): Promise<void> {
  const picked = (options.queries ?? ['*']).flatMap((pattern) => queriesMatching(workload, pattern));
  // First, because on Linux a child's peak memory starts at its parent's size.
  const load = options.queries
    ? undefined
    : await withProgress('Measuring the load', () => measureLoad(workload, folder));
  const engines = await Engines.load((both) => workload.load(both, folder));
  if (options.modes.includes('compiled')) await loadCompiler(engines.sinter);
  reportSetting(DuckDb.version, options.runs);
  const faults = new Faults();
  for (const [title, queries] of Object.entries(workload.suites)) {
    const times = new Map<string, QueryTimes>();
    for (const [name, sql] of Object.entries(queries).filter(([name]) => picked.includes(name))) {
      const timing = () => withProgress(`Timing ${name}`, () => timeQuery(engines, sql, options));
      const measured = await faults.attempt(name, timing);
      if (measured) times.set(name, measured);
    }
    if (times.size > 0) reportSuite(title, times);
  }
  if (!options.queries && workload.timeWrites) reportWrites(await workload.timeWrites(engines, options));
  await engines.close();
  if (load) reportLoad(load);
  console.log(faults.verdict("Every answer equals DuckDB's."));
}

function queriesMatching({ suites }: Workload, pattern: string): string[] {
  const known = Object.values(suites).flatMap(Object.keys);
  const found = known.filter((name) =>
    pattern.endsWith('*') ? name.startsWith(pattern.slice(0, -1)) : name === pattern,
  );
  if (found.length === 0) throw new Error(`there is no query "${pattern}"; there are ${known.join(', ')}`);
  return found;
}

const measureLoad = ({ name }: Workload, folder: string) =>
  inOwnProcess<LoadCost>(import.meta.resolve('./load-process.js'), name, folder);
