import { statSync } from 'node:fs';
import { join } from 'node:path';
import { loadTblFiles } from '../../cli/tbl-files.ts';
import { Database } from '../../runtime/index.ts';
import { answerOf, findDifference, MODES } from '../../ssb/answer.ts';
import { DuckDb } from '../duckdb.ts';
import { printTable, type TableRow } from '../report.ts';
import { TPCH_QUERIES } from '../workloads/tpch/queries.ts';
import { TPCH_SCHEMA } from '../workloads/tpch/schema.ts';

/** Loads TPC-H into a file and queries it, all within a memory limit, and checks the answers. Prints Markdown. */
export async function runSpill(folder: string, scratch: string, memoryLimit?: number): Promise<void> {
  const paths = ['tpch.sinter', 'tpch.duckdb'].map((name) => join(scratch, name));
  const db = await Database.open(paths[0], { memoryLimit });
  const duckdb = await DuckDb.open(paths[1]);
  try {
    for (const engine of [db, duckdb]) {
      await loadTblFiles(engine, TPCH_SCHEMA, folder);
      await engine.exec('CHECKPOINT');
    }
    const [ours, theirs] = paths.map((path) => statSync(path).size / 1e6);
    printTable(['Measure', 'DuckDB', 'Sinter', 'Sinter / DuckDB'], [['File, MB', theirs, ours, ours / theirs]]);

    const rows: TableRow[] = [];
    for (const [name, sql] of Object.entries(TPCH_QUERIES)) {
      const expected = await duckdb.answer(sql);
      for (const mode of MODES) {
        const result = await db.query(sql, [], { mode, exact: true });
        const fault = findDifference(answerOf(result), expected, true);
        if (fault) throw new Error(`${name}, ${mode}: ${fault}`);
        const { executeMs, peakBytes, spilledBytes } = result.stats;
        rows.push([`${name}, ${mode}`, executeMs, peakBytes / 1e6, spilledBytes / 1e6]);
      }
    }
    printTable(['Query', 'Executing, ms', 'Peak state, MB', 'Spilled, MB'], rows);
    console.log("Every answer equals DuckDB's.");
  } finally {
    await Promise.all([db.close(), duckdb.close()]);
  }
}
