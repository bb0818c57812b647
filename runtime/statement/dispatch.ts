import { SinterError } from '../../ir/errors.ts';
import type { Statement } from '../../ir/statement.ts';
import { VARCHAR } from '../../ir/types.ts';
import type { Storage } from '../../storage/internal/storage.ts';
import { vectorOf } from '../../storage/vectors/builder.ts';
import type { Outcome } from '../api/results/result.ts';
import { copyTo } from '../external/copy-to.ts';
import type { Settings } from '../session/settings.ts';
import type { StatementRun } from './context.ts';
import { analyse, explain } from './explain.ts';
import { write } from './write.ts';

/** What statements act on. */
export interface DatabaseState {
  readonly storage: Storage;
  readonly settings: Settings;
  readonly readOnly: boolean;
}

/** The outcome of a statement that returns no rows. */
export const affecting = (affectedRows: number): Outcome => ({
  names: [],
  rows: { count: 0, vectors: [] },
  affectedRows,
});

const textOutcome = (name: string, lines: readonly string[]): Outcome => ({
  names: [name],
  rows: { count: lines.length, vectors: [vectorOf(VARCHAR, lines)] },
  affectedRows: 0,
});

export function checkWritable({ readOnly }: DatabaseState): void {
  if (readOnly) throw new SinterError('READ_ONLY', 'cannot write: the database is open read-only');
}

/** Does what a bound statement says. */
export async function carryOut(statement: Statement, state: DatabaseState, run: StatementRun): Promise<Outcome> {
  const { storage, settings } = state;
  switch (statement.kind) {
    case 'query':
      return { names: statement.query.names, rows: await run.rowsOf(statement.query), affectedRows: 0 };
    case 'explain': {
      const text = await (statement.analyze
        ? analyse(statement.query, run)
        : explain(statement.query, statement.format, run));
      return textOutcome('QUERY PLAN', text.trimEnd().split('\n'));
    }
    case 'copyTo':
      return affecting(await copyTo(statement, () => run.batchesOf(statement.query), run.files));
    case 'show':
      return textOutcome(statement.name, [settings.show(statement.name)]);
    case 'set':
      settings.set(statement.name, statement.value);
      return affecting(0);
    case 'control':
      if (statement.action === 'checkpoint') checkWritable(state);
      await run.executing(() => storage[statement.action]());
      return affecting(0);
    default:
      checkWritable(state);
      return affecting(await storage.write((catalog) => write(statement, { memory: storage.memory, catalog }, run)));
  }
}
