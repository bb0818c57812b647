import type { TruncateStmt } from 'libpg-query';
import { referencesTo } from '../../../ir/constraints.ts';
import type { Statement } from '../../../ir/statement.ts';
import type { BindContext } from '../context.ts';
import { sequenceWith } from '../definitions/sequence-options.ts';
import { current, stepwise } from '../definitions/steps.ts';
import { targetTable } from '../names/relations.ts';
import { rowIdColumn, scanOf } from '../queries/from/tables.ts';
import { bodyOf } from '../syntax/nodes.ts';
import { invalidQuery } from '../syntax/refusals.ts';
import { deletionAt } from '../writes/target.ts';

/** No foreign key acts on TRUNCATE. The tables that refer to an emptied one have to be emptied with it. */
export function bindTruncate(
  { relations = [], restart_seqs: restarts, behavior }: TruncateStmt,
  context: BindContext,
): Statement {
  const tables = new Set(relations.map((node) => targetTable(bodyOf('RangeVar', node), context)));
  for (const table of tables) {
    for (const { child, foreignKey } of referencesTo(table, context.catalog)) {
      if (behavior === 'DROP_CASCADE' || tables.has(child)) tables.add(child);
      else
        throw invalidQuery(
          `the FOREIGN KEY "${foreignKey.name}" of "${child.name}" refers to "${table.name}"; truncate both, or add CASCADE`,
        );
    }
  }
  return stepwise(context, function* (context) {
    for (const table of tables) {
      const rowId = rowIdColumn();
      const { plan } = scanOf(current(table, context), rowId);
      yield deletionAt(table, plan, rowId);
      for (const { sequence: name } of restarts ? table.columns : []) {
        const sequence = name && context.catalog.sequence(name);
        if (sequence)
          yield { kind: 'putSequence', sequence: sequenceWith(name, new Map([['restart', undefined]]), sequence) };
      }
    }
  });
}
