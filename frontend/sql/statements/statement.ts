import type { ExplainStmt, Node } from 'libpg-query';
import { type ExplainFormat, queryOf, type Statement, storesRows } from '../../../ir/statement.ts';
import type { BindContext } from '../context.ts';
import { choice, FLAG, type OptionTable, settingsIn } from '../options.ts';
import { toResult } from '../plans/output.ts';
import { showTables } from '../queries/describe.ts';
import { dispatch, findAll, type Handlers, present } from '../syntax/nodes.ts';
import type { ParsedStatement } from '../syntax/parse.ts';
import { invalidQuery, unsupported } from '../syntax/refusals.ts';
import { bindAlterTable, bindRename } from './alter.ts';
import { bindCopy } from './copy.ts';
import { bindCreateTable, bindCreateTableAs } from './create-table.ts';
import { bindDrop } from './drop.ts';
import { bindInsert } from './insert.ts';
import { bindMerge } from './merge.ts';
import { bindDelete, bindTruncate, bindUpdate } from './modify.ts';
import { bindCreateSchema, bindDropSchema, bindSetSchema } from './schemas.ts';
import { bindSet, bindShow } from './settings.ts';
import { bindTransaction } from './transaction.ts';
import { bindCreateView } from './views.ts';

const BINDERS: Handlers<BindContext, Statement> = {
  AlterObjectSchemaStmt: bindSetSchema,
  AlterTableStmt: bindAlterTable,
  CheckPointStmt: () => ({ kind: 'control', action: 'checkpoint' }),
  CopyStmt: bindCopy,
  CreateSchemaStmt: bindCreateSchema,
  CreateStmt: bindCreateTable,
  CreateTableAsStmt: bindCreateTableAs,
  DeleteStmt: bindDelete,
  DropStmt: (drop, context) => (drop.removeType === 'OBJECT_SCHEMA' ? bindDropSchema : bindDrop)(drop, context),
  ExplainStmt: bindExplain,
  InsertStmt: bindInsert,
  MergeStmt: bindMerge,
  RenameStmt: bindRename,
  SelectStmt: (select, context) => ({ kind: 'query', query: toResult(context.bindQuery(select, context)) }),
  TransactionStmt: bindTransaction,
  TruncateStmt: bindTruncate,
  UpdateStmt: bindUpdate,
  VariableSetStmt: bindSet,
  VariableShowStmt: (show, context) =>
    show.name === 'tables' ? { kind: 'query', query: showTables(context) } : bindShow(show),
  ViewStmt: bindCreateView,
};

const NOT_WRITES: readonly (keyof typeof BINDERS)[] = [
  'CheckPointStmt',
  'ExplainStmt',
  'SelectStmt',
  'TransactionStmt',
  'VariableSetStmt',
  'VariableShowStmt',
];

/** Whether a statement may change tables or views. Its syntax tells, so a lock can be taken before it is bound. */
export function changesCatalog({ tree }: ParsedStatement): boolean {
  if ('CopyStmt' in tree) return tree.CopyStmt.is_from === true;
  return !NOT_WRITES.some((kind) => kind in tree);
}

export function bindAnyStatement(tree: Node, context: BindContext): Statement {
  return context.text.at({ location: 0 }, () => {
    if (!(Object.keys(tree)[0] in BINDERS)) throw unsupported(context.text.command());
    return dispatch(BINDERS, tree, context);
  });
}

const EXPLAIN_OPTIONS: OptionTable<{ analyze: boolean; format: ExplainFormat }> = {
  analyze: [FLAG, 'analyze'],
  format: [choice<ExplainFormat>({ text: 'plan', plan: 'plan', ir: 'ir', wat: 'wat' }), 'format'],
};

function bindExplain({ query: tree, options = [] }: ExplainStmt, context: BindContext): Statement {
  for (const { defname = '' } of findAll('DefElem', options)) {
    if (!Object.hasOwn(EXPLAIN_OPTIONS, defname)) throw unsupported(`the EXPLAIN option ${defname.toUpperCase()}`);
  }
  const { analyze = false, format = 'plan' } = settingsIn(options, EXPLAIN_OPTIONS, context.text);
  if (analyze && format === 'wat') throw unsupported('EXPLAIN with both ANALYZE and FORMAT wat');
  const statement = bindAnyStatement(present(tree), context);
  if (statement.kind === 'query') return { kind: 'explain', query: statement.query, analyze, format };
  if (analyze) throw unsupported('EXPLAIN ANALYZE of a statement that writes');
  const query = statement.kind === 'copyTo' || statement.kind === 'explain' ? undefined : queryOf(statement);
  if (!query) throw invalidQuery('the statement has no query to explain');
  return { kind: 'explain', query, analyze, format, isStored: storesRows(statement) };
}
