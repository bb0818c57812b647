import type { CommonTableExpr, WithClause } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';
import { readShared, scanOf } from '../../../ir/plans/build.ts';
import type { Query } from '../../../ir/plans/plan.ts';
import type { TableSource } from '../../../ir/sources/table-source.ts';
import type { BindContext } from '../context.ts';
import { alreadyExists } from '../names/relations.ts';
import { renamed, toQuery } from '../plans/output.ts';
import { bodyOf, findAll, present, stringsOf } from '../syntax/nodes.ts';
import { invalidQuery, refuseRest, unsupported } from '../syntax/refusals.ts';
import { bindRecursion } from './recursion.ts';

export const isWrite = ({ ctequery }: CommonTableExpr): boolean => !('SelectStmt' in present(ctequery));

/** A new reader of the rows of a step that has run. */
function readAnswer(table: TableSource, owner: string, aliases: readonly string[]): Query {
  if (table.columns.length === 0) throw invalidQuery(`WITH query "${owner}" has no RETURNING clause`);
  const columns = table.columns.map(({ name, type }) => ({ name, type }));
  const names = columns.map(({ name }) => name);
  return { plan: scanOf(table, columns), columns, names: renamed(names, aliases, owner) };
}

/** The context with a WITH clause's queries in scope. MATERIALIZED is only a hint; the optimiser decides. */
export function bindWith(clause: WithClause | undefined, surrounding: BindContext): BindContext {
  if (!clause) return surrounding;
  const ctes = new Map(surrounding.ctes);
  const context = { ...surrounding, ctes };
  const own = new Set<string>();
  for (const node of clause.ctes ?? []) {
    const cte = bodyOf('CommonTableExpr', node);
    const { ctename = '', aliascolnames, ctequery, ctematerialized: _, ...rest } = cte;
    context.text.at(rest, () => {
      refuseRest(rest);
      const name = foldName(ctename);
      if (own.has(name)) throw alreadyExists('WITH query', ctename);
      own.add(name);
      const aliases = context.text.listSpelling(ctename, stringsOf(aliascolnames));
      const answer = context.answers.get(cte);
      if (answer && 'rowCount' in answer) return void ctes.set(name, () => readAnswer(answer, ctename, aliases));
      if (isWrite(cte)) throw unsupported('a write in a WITH clause that is not at the very start of a statement');
      const select = bodyOf('SelectStmt', ctequery);
      const namesItself =
        clause.recursive &&
        findAll('RangeVar', select).some(
          ({ schemaname, relname }) => !schemaname && foldName(present(relname)) === name,
        );
      const source = namesItself
        ? bindRecursion(name, aliases, select, context)
        : toQuery(context.bindQuery(select, context));
      const names = renamed(source.names, aliases, ctename);
      ctes.set(name, () => ({ ...readShared(name, source, { isNamed: true }), names }));
    });
  }
  return context;
}
