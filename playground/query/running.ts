import { type Database, type QueryOptions, SinterError } from '../../runtime/index.ts';
import type { PageTask } from '../page/tasks.ts';
import { HeldResult } from '../result/held-result.ts';
import { type Statement, statementsOf, tokenAt } from './script.ts';

/** What came of a script's last statement. */
export interface Outcome {
  readonly statement: Statement;
  readonly result: HeldResult;
  readonly milliseconds: number;
}

/** The failure of a statement, with the part of the script that is at fault. */
export class ScriptFault extends Error {
  readonly from: number;
  readonly to: number;

  /** An error that names no place is put down to its whole statement. */
  constructor(script: string, { start, text }: Statement, { message, position }: SinterError) {
    const { from, to } = position === undefined ? { from: 0, to: text.length } : tokenAt(text, position);
    const lines = script.slice(0, start + from).split('\n');
    const column = position === undefined ? '' : `, column ${lines[lines.length - 1].length + 1}`;
    super(`Line ${lines.length}${column}: ${message}`);
    [this.from, this.to] = [start + from, start + to];
  }
}

export interface ScriptListeners {
  onNotice(notice: string): void;
  /** A `COPY … TO` has written this path. */
  onFile(path: string): Promise<void>;
}

/** Runs a script's statements, up to the first that fails. Returns nothing if it has none. */
export async function runScript(
  db: Database,
  script: string,
  { signal, report }: PageTask,
  { onNotice, onFile }: ScriptListeners,
): Promise<Outcome | undefined> {
  const options: QueryOptions = {
    exact: true,
    signal,
    onNotice,
    onProgress: ({ file, bytesRead, totalBytes }) => report(`Reading ${file}`, bytesRead / totalBytes),
    onQueryProgress: ({ pipeline, pipelines, share }) => report(`Running pipeline ${pipeline} of ${pipelines}`, share),
  };
  let outcome: Outcome | undefined;
  for (const statement of statementsOf(script)) {
    report('Running');
    const start = performance.now();
    const result = await HeldResult.of(db.stream(statement.text, [], options)).catch((error) => {
      throw error instanceof SinterError && !signal.aborted ? new ScriptFault(script, statement, error) : error;
    });
    outcome = { statement, result, milliseconds: performance.now() - start };
    const { destination } = statement;
    if (destination !== undefined && !destination.includes('://')) await onFile(destination);
  }
  return outcome;
}
