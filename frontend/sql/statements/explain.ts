import type { ExplainStmt, Node } from 'libpg-query';
import { type ExplainFormat, queryOf, type Statement, storesRows } from '../../../ir/statement.ts';
import type { BindContext } from '../context.ts';
import { choice, FLAG, type OptionTable, settingsIn } from '../options.ts';
import { findAll, present } from '../syntax/nodes.ts';
import { invalidQuery, unsupported } from '../syntax/refusals.ts';

const EXPLAIN_OPTIONS: OptionTable<{ analyze: boolean; format: ExplainFormat }> = {
  analyze: [FLAG, 'analyze'],
  format: [choice<ExplainFormat>({ text: 'plan', plan: 'plan', ir: 'ir', wat: 'wat' }), 'format'],
};

export function bindExplain(
  { query: tree, options = [] }: ExplainStmt,
  context: BindContext,
  bindExplained: (tree: Node, context: BindContext) => Statement,
): Statement {
  for (const { defname = '' } of findAll('DefElem', options)) {
    if (!Object.hasOwn(EXPLAIN_OPTIONS, defname)) throw unsupported(`the EXPLAIN option ${defname.toUpperCase()}`);
  }
  const { analyze = false, format = 'plan' } = settingsIn(options, EXPLAIN_OPTIONS, context.text);
  if (analyze && format === 'wat') throw unsupported('EXPLAIN with both ANALYZE and FORMAT wat');
  const statement = bindExplained(present(tree), context);
  if (statement.kind === 'query') return { kind: 'explain', query: statement.query, analyze, format };
  if (analyze) throw unsupported('EXPLAIN ANALYZE of a statement that writes');
  const query = statement.kind === 'copyTo' || statement.kind === 'explain' ? undefined : queryOf(statement);
  if (!query) throw invalidQuery('the statement has no query to explain');
  return { kind: 'explain', query, analyze, format, isStored: storesRows(statement) };
}
