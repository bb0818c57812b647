import { MODES } from '../../ssb/answer.ts';
import { Engines } from '../engines.ts';
import type { Workload } from '../workloads.ts';

/** Checks a workload's answers against DuckDB's. Yields, for each query in each mode, its fault or nothing. */
export async function* checkSample(workload: Workload, folder: string): AsyncIterable<string | undefined> {
  const engines = await Engines.load(workload.schema, folder);
  for (const [name, sql] of Object.values(workload.suites).flatMap(Object.entries)) {
    for (const mode of MODES) {
      const fault = await engines.findFault(sql, mode);
      yield fault && `${name}, ${fault}`;
    }
  }
  // The writes check the tables that they leave, and throw if those are wrong.
  await workload.timeWrites?.(engines, 1);
  await engines.close();
}
