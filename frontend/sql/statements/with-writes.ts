import type { Node, WithClause } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';
import { expected } from '../../../ir/errors.ts';
import type { Statement, WithStep } from '../../../ir/statement.ts';
import type { BindContext } from '../context.ts';
import { callsVolatile } from '../plans/volatility.ts';
import { bindWith, isWrite } from '../queries/with.ts';
import { bodyOf, present } from '../syntax/nodes.ts';

const clauseOf = (tree: Node): WithClause | undefined =>
  (Object.values(tree)[0] as { withClause?: WithClause }).withClause;

export const writesInWith = (tree: Node): boolean =>
  clauseOf(tree)?.ctes?.some((node) => isWrite(bodyOf('CommonTableExpr', node))) ?? false;

/**
 * The next part of a statement's WITH clause that must run before the rest can be bound: a write, or a query that could
 * give its several readers different rows. The caller runs it, and binds the statement again, to the same tables.
 */
export function nextWithStep(
  tree: Node,
  surrounding: BindContext,
  bindWrite: (tree: Node, context: BindContext) => Statement,
): WithStep | undefined {
  if (tree !== surrounding.tree || !writesInWith(tree)) return undefined;
  const clause = present(clauseOf(tree));
  const nodes = clause.ctes ?? [];
  const ctes = nodes.map((node) => bodyOf('CommonTableExpr', node));
  const seeing = (count: number) => bindWith({ ...clause, ctes: nodes.slice(0, count) }, surrounding);
  for (const [at, cte] of ctes.slice(0, ctes.findLastIndex(isWrite) + 1).entries()) {
    if (surrounding.answers.has(cte)) continue;
    const step = { kind: 'withStep', asker: cte, name: present(cte.ctename) } as const;
    const body = present(cte.ctequery);
    if (isWrite(cte)) return { ...step, statement: bindWrite(body, seeing(at)), onlyInserts: 'InsertStmt' in body };
    const query = expected(seeing(at + 1).ctes.get(foldName(step.name)), 'WITH query')();
    if (callsVolatile(query.plan)) return { ...step, statement: { kind: 'query', query }, onlyInserts: false };
  }
  return undefined;
}
