import { Engines } from '../engines.ts';
import type { Workload } from '../workloads/workloads.ts';
import type { Check } from './check.ts';

/** Checks a workload's answers against DuckDB's. */
export function sampleCheck(workload: Workload): Check {
  return async function* (folder, modes) {
    const engines = await Engines.load((both) => workload.load(both, folder));
    for (const [name, sql] of Object.values(workload.suites).flatMap(Object.entries)) {
      for (const mode of modes) {
        const fault = await engines.findFault(sql, mode);
        yield fault && `${name}, ${fault}`;
      }
    }
    // The writes check the tables that they leave, and throw if those are wrong.
    await workload.timeWrites?.(engines, { runs: 1, modes });
    await engines.close();
  };
}
