/** Loads tables and prints what that cost. It is a process of its own, so that nothing else counts towards its memory. */

import { Database } from '../../runtime/index.ts';
import { elapsedMs } from '../timing.ts';
import { WORKLOADS } from '../workloads/workloads.ts';

/** What this process prints, as JSON. */
export interface LoadCost {
  readonly milliseconds: number;
  readonly tableBytes: number;
  readonly peakResidentBytes: number;
}

const [wanted, folder] = process.argv.slice(2);
const [{ load }] = WORKLOADS.filter(({ name }) => name === wanted);
const db = await Database.open(undefined, { threads: 1 });
const cost: LoadCost = {
  milliseconds: await elapsedMs(() => load(db, folder)),
  tableBytes: db.memoryUsage().tableBytes,
  peakResidentBytes: process.resourceUsage().maxRSS * 1024,
};
console.log(JSON.stringify(cost));
await db.close();
