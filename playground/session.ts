import { type Database, SinterError } from '../runtime/index.ts';
import { SSB_SCHEMA } from '../ssb/schema.ts';
import { summarise, type TableSummary } from './catalog.ts';
import { byId } from './dom.ts';
import { codeOf } from './listing.ts';
import { splitScript } from './script.ts';
import { executionMs, type Preview, preview, profile } from './study.ts';
import type { PageTask } from './tasks.ts';
import type { Editor } from './views/editor.ts';
import { clearPipelines, showPipelines } from './views/pipelines.ts';
import { clearRace, showRace } from './views/race.ts';
import { clearResult, showResult } from './views/result.ts';
import { showTables } from './views/tables.ts';
import { clearCode, showCode } from './views/wat.ts';

/** Timing a query holds its whole result in memory. */
const MAX_TIMED_ROWS = 1_000_000;

/** Keeps the panels in step with a database and with the editor's script. */
export class PlaygroundSession {
  tables: readonly TableSummary[] = [];

  constructor(
    readonly db: Database,
    readonly editor: Editor,
  ) {}

  /** Lists the tables anew, perhaps with one of them opened. */
  async refresh(opened?: string): Promise<void> {
    this.tables = await summarise(this.db);
    showTables(this.tables, opened);
    this.editor.complete(this.tables);
    byId('examples').hidden = !Object.keys(SSB_SCHEMA).every((name) =>
      this.tables.some((table) => table.name === name),
    );
  }

  /** Runs the script. If it ends in a query, goes on to show what the compiler makes of that. */
  async run(task: PageTask, notices: readonly string[] = []): Promise<void> {
    const { before, last, endsInQuery } = splitScript(this.editor.text);
    if (last.trim() === '') return;
    task.report('Running');
    clearResult('');
    clearStudy('');
    let outcome: Preview;
    try {
      await this.#pointingAtFaults(0, this.db.exec(before, { signal: task.signal }));
      outcome = await this.#pointingAtFaults(before.length, preview(this.db, last, task.signal));
    } finally {
      if (before !== '' || !endsInQuery) await this.refresh();
    }
    showResult({ ...outcome, notices: [...notices, ...outcome.notices] });
    if (!endsInQuery || outcome.columns.length === 0) {
      clearStudy('End the script with a query to see how it runs.');
      if (endsInQuery) await this.refresh();
    } else if (outcome.rowCount > MAX_TIMED_ROWS) clearStudy('The result is too large to time. Add a LIMIT.');
    else await this.#study(last, task);
  }

  async #study(sql: string, { report, signal }: PageTask): Promise<void> {
    report('Compiling');
    const wat = await this.db.explain(sql, { format: 'wat' });
    const { pipelines, compileMs } = await profile(this.db, sql, signal);
    showPipelines(pipelines, this.tables, ({ number }) => showCode(`Pipeline ${number}`, codeOf(wat, number)));
    report('Timing both engines');
    const compiledMs = await executionMs(this.db, sql, 'compiled', signal);
    showRace(compiledMs, await executionMs(this.db, sql, 'interpreted', signal), compileMs);
  }

  async #pointingAtFaults<T>(offset: number, running: Promise<T>): Promise<T> {
    try {
      return await running;
    } catch (error) {
      if (error instanceof SinterError && error.position !== undefined) this.editor.pointAt(offset + error.position);
      throw error;
    }
  }
}

function clearStudy(remark: string): void {
  clearPipelines(remark);
  clearRace('');
  clearCode();
}
