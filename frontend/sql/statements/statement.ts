import type { Node } from 'libpg-query';
import type { Statement } from '../../../ir/statement.ts';
import type { BindContext } from '../context.ts';
import { bindDrop } from '../definitions/drop.ts';
import { bindAlterEnum, bindCreateEnum } from '../definitions/enums.ts';
import { bindCreateSchema, bindDropSchema, bindSetSchema } from '../definitions/schemas.ts';
import { bindAlterSequence, bindCreateSequence } from '../definitions/sequences.ts';
import { bindAlterTable, bindRename } from '../definitions/tables/alter.ts';
import { bindCreateTable, bindCreateTableAs } from '../definitions/tables/create-table.ts';
import { bindCreateIndex } from '../definitions/tables/indexes.ts';
import { bindCreateView } from '../definitions/views.ts';
import { toResult } from '../plans/output.ts';
import { showTables } from '../queries/introspection/describe.ts';
import { dispatch, type Handlers } from '../syntax/nodes.ts';
import type { ParsedStatement } from '../syntax/parse.ts';
import { unsupported } from '../syntax/refusals.ts';
import { movesSequence } from '../syntax/tokens.ts';
import { bindInsert } from '../writes/insert.ts';
import { bindMerge } from '../writes/merge.ts';
import { bindDelete, bindUpdate } from '../writes/modify.ts';
import { bindCopy } from './copy.ts';
import { bindAttach, bindCheckpoint, bindDetach, bindUse, bindVacuum } from './databases.ts';
import { bindExplain } from './explain.ts';
import { bindSet, bindShow } from './settings.ts';
import { bindTransaction, bindTransactionModes } from './transaction.ts';
import { bindTruncate } from './truncate.ts';
import { nextWithStep, writesInWith } from './with-writes.ts';
import { writtenDatabase } from './written-database.ts';

const BINDERS: Handlers<BindContext, Statement> = {
  AlterEnumStmt: bindAlterEnum,
  AlterObjectSchemaStmt: bindSetSchema,
  AlterSeqStmt: bindAlterSequence,
  AlterTableStmt: bindAlterTable,
  Attach: bindAttach,
  CheckPointStmt: bindCheckpoint,
  CompositeTypeStmt: () => {
    throw unsupported('CREATE TYPE of anything but an ENUM');
  },
  CopyStmt: bindCopy,
  CreateEnumStmt: bindCreateEnum,
  CreateSchemaStmt: bindCreateSchema,
  CreateSeqStmt: bindCreateSequence,
  CreateStmt: bindCreateTable,
  CreateTableAsStmt: bindCreateTableAs,
  DeleteStmt: bindDelete,
  Detach: bindDetach,
  DropStmt: (drop, context) => (drop.removeType === 'OBJECT_SCHEMA' ? bindDropSchema : bindDrop)(drop, context),
  ExplainStmt: (explain, context) => bindExplain(explain, context, bindAnyStatement),
  IndexStmt: bindCreateIndex,
  InsertStmt: bindInsert,
  MergeStmt: bindMerge,
  RenameStmt: bindRename,
  SelectStmt: (select, context) => ({ kind: 'query', query: toResult(context.bindQuery(select, context)) }),
  TransactionStmt: bindTransaction,
  TruncateStmt: bindTruncate,
  UpdateStmt: bindUpdate,
  Use: bindUse,
  VacuumStmt: bindVacuum,
  VariableSetStmt: (set) => (set.name === 'TRANSACTION' ? bindTransactionModes(set.args ?? []) : bindSet(set)),
  VariableShowStmt: (show, context) =>
    show.name === 'tables' ? { kind: 'query', query: showTables(context) } : bindShow(show),
  ViewStmt: bindCreateView,
};

const NOT_WRITES: readonly (keyof typeof BINDERS)[] = [
  'Attach',
  'CheckPointStmt',
  'Detach',
  'ExplainStmt',
  'SelectStmt',
  'TransactionStmt',
  'Use',
  'VacuumStmt',
  'VariableSetStmt',
  'VariableShowStmt',
];

/** Whether a statement may change tables or views. Its syntax tells, so a lock can be taken before it is bound. */
export function changesCatalog({ tree, text }: ParsedStatement): boolean {
  if ('SelectStmt' in tree && movesSequence(text.sql)) return true;
  if ('CopyStmt' in tree) return tree.CopyStmt.is_from === true;
  return !NOT_WRITES.some((kind) => kind in tree) || writesInWith(tree);
}

export function bindAnyStatement(tree: Node, context: BindContext): Statement {
  return context.text.at({ location: 0 }, () => {
    if (!(Object.keys(tree)[0] in BINDERS)) throw unsupported(context.text.command());
    const step = nextWithStep(tree, context, bindAnyStatement);
    if (step) return step;
    const catalog = writtenDatabase(tree, context);
    if (catalog === context.databases[0] && catalog === context.catalog) return dispatch(BINDERS, tree, context);
    return { ...dispatch(BINDERS, tree, { ...context, catalog }), database: catalog.database };
  });
}
