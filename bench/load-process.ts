/** Loads tables and prints what that cost. It is a process of its own, so that nothing else counts towards its memory. */

import { loadTblFiles } from '../cli/tbl-files.ts';
import { Database } from '../runtime/index.ts';
import { elapsedMs } from './timing.ts';

/** What this process prints, as JSON. */
export interface LoadCost {
  readonly milliseconds: number;
  readonly tableBytes: number;
  readonly peakResidentBytes: number;
}

const [schema, folder] = process.argv.slice(2);
const db = await Database.open(undefined, { threads: 1 });
const cost: LoadCost = {
  milliseconds: await elapsedMs(() => loadTblFiles(db, JSON.parse(schema), folder)),
  tableBytes: db.memoryUsage().tableBytes,
  peakResidentBytes: process.resourceUsage().maxRSS * 1024,
};
console.log(JSON.stringify(cost));
await db.close();
