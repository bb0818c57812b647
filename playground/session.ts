import { quoteText } from '../frontend/sql/syntax/spelling.ts';
import type { Database } from '../runtime/index.ts';
import { clearStudy, showStudy } from './compiler/study.ts';
import { summarise, type TableSummary } from './data/catalog.ts';
import { statisticsOf } from './data/column-statistics.ts';
import { type FileActions, showFiles } from './data/files.ts';
import { showTables, type TableActions } from './data/tables.ts';
import { listWritten, readWritten, removeWritten } from './data/written-files.ts';
import { download } from './page/download.ts';
import { showKeeping } from './page/keeping.ts';
import { clearMessages, showNotice } from './page/messages.ts';
import { type PageTask, perform, performAtOnce, performWhileIdle } from './page/tasks.ts';
import type { Editor } from './query/editor.ts';
import { offerExamples } from './query/examples.ts';
import { addToHistory } from './query/history.ts';
import { type Outcome, runScript, ScriptFault } from './query/running.ts';
import { statementsOf } from './query/script.ts';
import { isEnlarged } from './result/enlarging.ts';
import { clearResult, showResult } from './result/result.ts';

/** Keeps the panels in step with a database and with the scripts that run on it. */
export class PlaygroundSession {
  tables: readonly TableSummary[] = [];
  /** The files that have been opened, which SQL can name until the page is closed. */
  readonly openedFiles = new Set<string>();
  /** What the result panel shows. */
  outcome: Outcome | undefined;
  /** The scripts that run or wait. */
  readonly #requested = new Set<string>();

  constructor(
    readonly db: Database,
    readonly editor: Editor,
    private readonly isSaved: boolean,
  ) {}

  /** Queues a script as it is now. To ask again for one that has not ended does nothing. */
  request(script: string): void {
    if (this.#requested.has(script)) return;
    this.#requested.add(script);
    clearMessages();
    this.editor.tidy();
    addToHistory(script);
    void perform((task) => this.run(script, task)).finally(() => this.#requested.delete(script));
  }

  /** Puts a script in the editor. The text that it replaces goes to the history. */
  edit(script: string): string {
    addToHistory(this.editor.text);
    this.editor.text = script;
    return script;
  }

  /** Lists the tables and the files anew, perhaps with one table opened. */
  async refresh(opened?: string): Promise<void> {
    showKeeping(this.db, this.isSaved);
    this.tables = await summarise(this.db);
    const written = (await listWritten()).filter((name) => !this.openedFiles.has(name));
    showTables(this.tables, this.#tableActions, opened);
    showFiles([...this.openedFiles], written, this.#fileActions);
    offerExamples(this.tables);
    this.editor.complete(this.tables, [...this.openedFiles, ...written]);
  }

  async run(script: string, task: PageTask): Promise<void> {
    const statements = statementsOf(script);
    if (statements.length === 0) return;
    this.outcome = undefined;
    clearResult('');
    clearStudy('');
    try {
      const onFile = async (path: string) => download(await readWritten(path));
      this.outcome = await runScript(this.db, script, task, { onNotice: showNotice, onFile });
      if (this.outcome) showResult(this.outcome);
    } catch (error) {
      // Whoever has typed on meanwhile keeps the cursor.
      if (error instanceof ScriptFault && this.editor.text === script) this.editor.pointAt(error);
      throw error;
    } finally {
      if (!statements.every(({ isRepeatable }) => isRepeatable)) await this.refresh();
    }
    this.study();
  }

  /** Shows what the compiler makes of the latest statement, unless those panels are hidden. */
  study(): void {
    const { db, outcome, tables } = this;
    if (outcome && !isEnlarged()) performWhileIdle((task) => showStudy(db, outcome, tables, task));
  }

  readonly #tableActions: TableActions = {
    query: ({ sql }) => this.request(this.edit(previewOf(sql))),
    statisticsOf: ({ sql }, column) =>
      new Promise((resolve, reject) => {
        void performAtOnce(({ signal }) => statisticsOf(this.db, sql, column, signal).then(resolve, reject));
      }),
  };

  readonly #fileActions: FileActions = {
    query: (name) => this.request(this.edit(previewOfFile(name))),
    download: (name) => performAtOnce(async () => download(await readWritten(name))),
    remove: (name) => perform(() => removeWritten(name).then(() => this.refresh())),
  };
}

export const previewOf = (relation: string): string => `SELECT * FROM ${relation} LIMIT 100`;

/** A text file is named in a call, so that options can be added. */
export function previewOfFile(name: string): string {
  return previewOf(/\.(csv|tsv|txt)(\.\w+)?$/i.test(name) ? `read_csv(${quoteText(name)})` : quoteText(name));
}
