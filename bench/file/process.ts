/** Does one job on a database file and prints what it cost. In a process of its own, code is cold and memory its own. */

import { loadTblFiles } from '../../cli/tbl-files.ts';
import { Database } from '../../runtime/index.ts';
import { type Answer, answerOf, type Engine } from '../../ssb/answer.ts';
import { loadCompiler } from '../../ssb/harness.ts';
import { SSB_QUERIES } from '../../ssb/queries.ts';
import { SSB_SCHEMA } from '../../ssb/schema.ts';
import { elapsedMs } from '../timing.ts';

/** With neither a folder to load nor a mode to run the SSB queries in, the file is only opened. */
export interface Job {
  readonly path: string;
  readonly memoryLimit?: number;
  readonly folder?: string;
  readonly mode?: Engine;
}

/** What this process prints, as JSON. */
export interface JobCost {
  readonly openMs: number;
  readonly workMs: number;
  readonly peakResidentBytes: number;
  readonly answers: readonly Answer[];
}

const { path, memoryLimit, folder, mode }: Job = JSON.parse(process.argv[2]);
const start = performance.now();
const db = await Database.open(path, { threads: 1, memoryLimit });
const openMs = performance.now() - start;
if (mode === 'compiled') await loadCompiler(db);
const answers: Answer[] = [];
const workMs = await elapsedMs(async () => {
  if (folder) await loadTblFiles(db, SSB_SCHEMA, folder);
  for (const sql of mode ? Object.values(SSB_QUERIES) : []) {
    answers.push(answerOf(await db.query(sql, [], { mode, exact: true })));
  }
  await db.close();
});
const cost: JobCost = { openMs, workMs, peakResidentBytes: process.resourceUsage().maxRSS * 1024, answers };
console.log(JSON.stringify(cost));
