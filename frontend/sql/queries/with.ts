import type { WithClause } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';
import { readShared } from '../../../ir/plans/build.ts';
import type { BindContext } from '../context.ts';
import { alreadyExists } from '../names/relations.ts';
import { renamed, toQuery } from '../plans/output.ts';
import { bodyOf, findAll, present, stringsOf } from '../syntax/nodes.ts';
import { refuseRest } from '../syntax/refusals.ts';
import { bindRecursion } from './recursion.ts';

/** The context with a WITH clause's queries in scope. MATERIALIZED is only a hint; the optimiser decides. */
export function bindWith(clause: WithClause | undefined, surrounding: BindContext): BindContext {
  if (!clause) return surrounding;
  const ctes = new Map(surrounding.ctes);
  const context = { ...surrounding, ctes };
  const own = new Set<string>();
  for (const node of clause.ctes ?? []) {
    const { ctename = '', aliascolnames, ctequery, ctematerialized: _, ...rest } = bodyOf('CommonTableExpr', node);
    context.text.at(rest, () => {
      refuseRest(rest);
      const name = foldName(ctename);
      if (own.has(name)) throw alreadyExists('WITH query', ctename);
      own.add(name);
      const select = bodyOf('SelectStmt', ctequery);
      const aliases = context.text.listSpelling(ctename, stringsOf(aliascolnames));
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
