import { expected } from '../../ir/errors.ts';
import type { Statement } from '../../ir/statement.ts';
import { VARCHAR } from '../../ir/types.ts';
import type { Catalog } from '../../storage/internal/catalog.ts';
import { vectorOf } from '../../storage/vectors/builder.ts';
import type { Outcome } from '../api/results/result.ts';
import { checkWritable } from '../session/instance.ts';
import type { Session } from '../session/session.ts';
import type { StatementContext } from './context.ts';
import { analyse, explain } from './explain.ts';
import { lookedUpRowsOf } from './queries/folded-rows.ts';
import { affecting, Change } from './writes/change.ts';

const textOutcome = (name: string, lines: readonly string[]): Outcome => ({
  names: [name],
  rows: { count: lines.length, vectors: [vectorOf(VARCHAR, lines)] },
  affectedRows: 0,
});

/** Does what a bound statement says. One that writes has a draft of its transaction's catalog to change. */
export async function dispatch(
  bound: Statement,
  session: Session,
  draft: Catalog | undefined,
  context: StatementContext,
): Promise<Outcome> {
  const statement = bound.kind === 'explain' ? bound : await context.leftAfterCluster(bound);
  if (typeof statement === 'number') return affecting(statement);
  switch (statement.kind) {
    case 'query': {
      // It moves a sequence.
      if (draft) checkWritable(context.instance);
      const { query } = statement;
      const found = context.settings.mode === 'auto' ? lookedUpRowsOf(query, context) : undefined;
      return { names: query.names, rows: found ?? (await context.rowsOf(query)), affectedRows: 0 };
    }
    case 'explain': {
      const text = await (statement.analyze
        ? analyse(statement, context)
        : explain(statement, statement.format, context));
      return textOutcome('QUERY PLAN', text.trimEnd().split('\n'));
    }
    case 'copyTo':
      return affecting(await (await import('../external/writing/copy-to.ts')).copyTo(statement, context));
    case 'show':
      return textOutcome(statement.name, [session.show(statement.name)]);
    case 'set':
      session.set(statement.name, statement.value);
      return affecting(0);
    case 'use':
      for (const [name, value] of Object.entries(statement.values)) session.set(name, value);
      return affecting(0);
    case 'analyze':
    case 'administer': {
      const { administer, analyze } = await import('./administer.ts');
      await context.executing(() =>
        statement.kind === 'analyze' ? analyze(statement.tables, context) : administer(statement, session, context),
      );
      return affecting(0);
    }
    case 'control':
      await context.executing(() => session.control(statement, context.signal));
      return affecting(0);
    default:
      checkWritable(context.instance);
      return Change.make(expected(draft, 'transaction of a write'), context, (change) => change.apply(statement));
  }
}
