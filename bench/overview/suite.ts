import { withProgress } from '../../cli/terminal/progress.ts';
import { type Answer, findDifference, MODES } from '../../ssb/answer.ts';
import type { Engines } from '../engines.ts';
import type { Faults } from '../faults.ts';
import { countThreads } from '../report.ts';
import { race } from '../timing.ts';
import { type QueryTimes, timeQuery } from '../warm/query-times.ts';
import type { Queries } from '../workloads/workloads.ts';
import { type DataSet, FEW_RUNS } from './data-sets.ts';
import type { DuckDbWasm } from './duckdb-wasm.ts';

/** A suite's times with one number of threads. Queries that failed are absent. */
export interface Pass {
  readonly title: string;
  readonly threads: number;
  readonly times: ReadonlyMap<string, QueryTimes>;
}

/** The engines that hold a data set. */
export interface Contest {
  readonly dataSet: DataSet;
  readonly engines: Engines;
  readonly wasm?: DuckDbWasm;
  readonly faults: Faults;
}

/** Times a suite with each number of threads in turn. */
export async function timeSuite(contest: Contest, title: string, queries: Queries, counts: readonly number[]) {
  const passes: Pass[] = [];
  for (const threads of counts) {
    await contest.engines.exec(`SET threads = ${threads}`);
    const label = `${title}, ${countThreads(threads)}`;
    const times = new Map<string, QueryTimes>();
    await withProgress(`Timing ${label}`, async (report) => {
      for (const [index, [name, sql]] of Object.entries(queries).entries()) {
        report(index / Object.keys(queries).length);
        const found = await timeEverywhere(contest, `${label}, ${name}`, sql, threads);
        if (found) times.set(name, found);
      }
    });
    if (times.size > 0) passes.push({ title, threads, times });
  }
  return passes;
}

async function timeEverywhere(contest: Contest, label: string, sql: string, threads: number) {
  const { dataSet, engines, wasm, faults } = contest;
  const { runs, interpreter } = dataSet;
  const modes = threads === 1 && interpreter === 'timed' ? MODES : (['compiled'] as const);
  const times = await faults.attempt(label, () => timeQuery(engines, sql, { runs, modes }));
  if (!times || threads > 1) return times;
  if (interpreter === 'checked') await faults.attempt(label, () => engines.check(sql, 'interpreted'));
  const wasmMs = wasm && (await faults.attempt(`${label}, DuckDB-Wasm`, () => timeWasm(wasm, contest, sql)));
  return { ...times, wasm: wasmMs };
}

/** `date_trunc` to a month gives a date in DuckDB-Wasm's version, and that date's midnight in later ones. */
const asDays = (answer: Answer): Answer =>
  answer.map((row) => row.map((cell) => (typeof cell === 'string' ? cell.replace(/ 00:00:00$/, '') : cell)));

async function timeWasm(wasm: DuckDbWasm, { engines, dataSet }: Contest, sql: string): Promise<number> {
  const difference = findDifference(asDays(await wasm.answer(sql)), asDays(await engines.duckdb.answer(sql)), true);
  if (difference) throw new Error(difference);
  const [time] = await race([() => wasm.rows(sql)], Math.min(dataSet.runs, FEW_RUNS), 0);
  return time;
}
