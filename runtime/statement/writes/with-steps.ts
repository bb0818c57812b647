import { SinterError } from '../../../ir/errors.ts';
import type { Statement } from '../../../ir/statement.ts';
import type { Catalog } from '../../../storage/internal/catalog.ts';
import { Table } from '../../../storage/internal/table.ts';
import type { Outcome } from '../../api/results/result.ts';
import { AttachedWrites } from '../../session/attached-writes.ts';
import type { CallBinding } from '../binding/call-binding.ts';
import type { StatementContext } from '../context.ts';
import { appendBatches } from './append.ts';

/**
 * Carries out the writes in a statement's WITH clause, in order, and gives the statement that is left. All are bound to
 * one snapshot, so none reads what another has changed, but for what that returns.
 */
export async function afterWithSteps(
  binding: CallBinding,
  draft: Catalog,
  context: StatementContext,
  { run, onlyInserts }: { run(statement: Statement): Promise<Outcome>; readonly onlyInserts: boolean },
): Promise<Statement> {
  const before = new Set([draft, ...draft.attached()].flatMap((catalog) => catalog.tables()));
  context.brokenKeys = new Set();
  // The ids of rows hold only for the state that they were found in.
  const checkUnchanged = (statement: Statement): void => {
    const catalog = AttachedWrites.target(draft, statement.database, context.instance);
    const table = 'table' in statement ? catalog.table(statement.table) : undefined;
    if (!table || before.has(table)) return;
    throw new SinterError(
      'UNSUPPORTED',
      `to update or delete rows of "${table.name}" after another write to it in the same statement is not supported`,
    );
  };
  let step = await binding.bind();
  for (let isFirst = true; step.kind === 'withStep'; isFirst = false) {
    if (!isFirst && !step.onlyInserts) checkUnchanged(step.statement);
    const { names, rows } = await run(step.statement);
    const columns = names.map((name, at) => ({ name, type: rows.vectors[at].type, notNull: false, isScratch: true }));
    const empty = Table.empty(context.instance.memory, { name: step.name, columns, keys: [] });
    binding.answerWith(step.asker, (await appendBatches(empty, [rows], context)) ?? empty);
    step = await binding.bind();
    if (step.kind !== 'withStep' && !onlyInserts) checkUnchanged(step);
  }
  return step;
}
