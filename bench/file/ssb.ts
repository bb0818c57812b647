import { statSync } from 'node:fs';
import { join } from 'node:path';
import { loadTblFiles } from '../../cli/tbl-files.ts';
import { withProgress } from '../../cli/terminal/progress.ts';
import { type Answer, findDifference, MODES } from '../../ssb/answer.ts';
import { SSB_QUERIES } from '../../ssb/queries.ts';
import { SSB_SCHEMA } from '../../ssb/schema.ts';
import { DuckDb } from '../duckdb.ts';
import { inOwnProcess } from '../own-process.ts';
import { printTable } from '../report.ts';
import { elapsedMs, median } from '../timing.ts';
import type { Job, JobCost } from './process.ts';

const OPENINGS = 7;

const costOf = (job: Job) => inOwnProcess<JobCost>(import.meta.resolve('./process.js'), JSON.stringify(job));

async function runDuckDb(path: string, folder: string): Promise<{ loadMs: number; answers: Answer[] }> {
  const duckdb = await DuckDb.open(path);
  const loadMs = await elapsedMs(async () => {
    await loadTblFiles(duckdb, SSB_SCHEMA, folder);
    await duckdb.exec('CHECKPOINT');
  });
  const answers: Answer[] = [];
  for (const sql of Object.values(SSB_QUERIES)) answers.push(await duckdb.answer(sql));
  await duckdb.close();
  return { loadMs, answers };
}

/** Loads SSB into a file beside DuckDB, opens the file, and checks the queries' answers. Prints Markdown. */
export async function runFile(folder: string, scratch: string, memoryLimit?: number): Promise<void> {
  const [path, duckdbPath] = ['ssb.sinter', 'ssb.duckdb'].map((name) => join(scratch, name));
  const load = await withProgress('Loading Sinter', () => costOf({ path, memoryLimit, folder }));
  const duckdb = await runDuckDb(duckdbPath, folder);
  const compared = (label: string, theirs: number, ours: number) => [label, theirs, ours, ours / theirs] as const;
  printTable(
    ['Measure', 'DuckDB', 'Sinter', 'Sinter / DuckDB'],
    [
      compared('Loading, s', duckdb.loadMs / 1000, load.workMs / 1000),
      compared('File, MB', statSync(duckdbPath).size / 1e6, statSync(path).size / 1e6),
    ],
  );

  const openings: JobCost[] = [];
  while (openings.length < OPENINGS) openings.push(await costOf({ path, memoryLimit }));
  const rows: [string, number, number][] = [
    ['Loading', load.workMs, load.peakResidentBytes / 1e6],
    ['Opening', median(openings.map(({ openMs }) => openMs)), openings[0].peakResidentBytes / 1e6],
  ];
  for (const mode of MODES) {
    const { workMs, peakResidentBytes, answers } = await costOf({ path, memoryLimit, mode });
    for (const [i, name] of Object.keys(SSB_QUERIES).entries()) {
      const fault = findDifference(answers[i], duckdb.answers[i], true);
      if (fault) throw new Error(`${name}, ${mode}: ${fault}`);
    }
    rows.push([`Each query once, ${mode}`, workMs, peakResidentBytes / 1e6]);
  }
  printTable(['In a new process', 'Time, ms', 'Peak resident memory, MB'], rows);
  console.log("Every answer equals DuckDB's.");
}
