import type { CreateStmt, CreateTableAsStmt, Node, OnCommitAction, RangeVar } from 'libpg-query';
import type { ColumnDefinition, UniqueKey } from '../../../ir/catalog.ts';
import type { Query } from '../../../ir/plans/plan.ts';
import { bareName } from '../../../ir/qualified-names.ts';
import type { Statement } from '../../../ir/statement.ts';
import type { BindContext } from '../context.ts';
import { checkLimit } from '../limits.ts';
import {
  alreadyExists,
  checkDistinct,
  isTaken,
  isTemporary,
  newRelationName,
  positionOfColumn,
} from '../names/relations.ts';
import { distinguished, renamed, toQuery } from '../plans/output.ts';
import { bodyIf, bodyOf, present, stringsOf } from '../syntax/nodes.ts';
import { invalidQuery, refuseRest, unsupported } from '../syntax/refusals.ts';
import { bindColumnDefinition, bindKey, type WrittenKey } from './column-definitions.ts';
import { checkUnread } from './dependent-views.ts';

/** The name of a new table; none if it is taken and IF NOT EXISTS allows that. */
function newName(
  range: RangeVar | undefined,
  ifNotExists: boolean | undefined,
  onCommit: OnCommitAction | undefined,
  context: BindContext,
): string | undefined {
  if (onCommit !== 'ONCOMMIT_NOOP') throw unsupported('ON COMMIT');
  const name = newRelationName(present(range), context);
  if (!isTaken(name, context.catalog)) return name;
  if (ifNotExists) return undefined;
  const replaced = context.text.command().startsWith('CREATE OR REPLACE') && context.catalog.table(name);
  if (replaced) {
    checkUnread(replaced, undefined, context);
    return replaced.name;
  }
  throw context.text.located(alreadyExists(context.catalog.view(name) ? 'view' : 'table', name), present(range));
}

function checkColumns(names: readonly string[]): void {
  if (names.length === 0) throw invalidQuery('a table or view needs at least one column');
  checkLimit('columns', names.length);
  checkDistinct(names);
}

/** The columns of a table or view that holds a query's rows. */
export function columnsFor(
  query: Query,
  owner: string,
  aliases: readonly Node[] | undefined,
  { text }: BindContext,
): ColumnDefinition[] {
  // Items with no name of their own are all called the same.
  const own = distinguished(query.names).map((name, i) => (query.names[i] === '?column?' ? name : query.names[i]));
  const names = renamed(own, text.listSpelling(bareName(owner), stringsOf(aliases)), owner);
  checkColumns(names);
  // Copying a type drops what only the binder tells by its identity.
  return query.columns.map(({ type }, i) => ({ name: names[i], type: { ...type }, notNull: false }));
}

export function bindCreateTable(create: CreateStmt, context: BindContext): Statement {
  const { relation, tableElts = [], if_not_exists: ifNotExists, oncommit, ...rest } = create;
  refuseRest(rest);
  const name = newName(relation, ifNotExists, oncommit, context);
  if (name === undefined) return { kind: 'nothing' };
  const columns: ColumnDefinition[] = [];
  const written: WrittenKey[] = [];
  for (const element of tableElts) {
    const constraint = bodyIf('Constraint', element);
    if (constraint) written.push(context.text.at(constraint, () => bindKey(constraint)));
    else {
      const { column, keys } = bindColumnDefinition(bodyOf('ColumnDef', element), context);
      checkLimit('columns', columns.push(column));
      written.push(...keys);
    }
  }
  checkColumns(columns.map((column) => column.name));
  const keys = written.map(({ primary, names }): UniqueKey => {
    checkDistinct(names);
    return { primary, columns: names.map((each) => positionOfColumn({ columns }, each)) };
  });
  const [primaryKey, second] = keys.filter(({ primary }) => primary);
  if (second) throw invalidQuery(`table "${name}" can have only one PRIMARY KEY`);
  for (const i of primaryKey?.columns ?? []) columns[i] = { ...columns[i], notNull: true };
  return { kind: 'createTable', schema: { name, columns, keys }, temporary: isTemporary(relation) };
}

export function bindCreateTableAs(
  { query, into, objtype, if_not_exists: ifNotExists }: CreateTableAsStmt,
  context: BindContext,
): Statement {
  if (objtype !== 'OBJECT_TABLE') throw unsupported(context.text.command());
  const { rel, colNames, onCommit, skipData, ...rest } = present(into);
  refuseRest(rest);
  const name = newName(rel, ifNotExists, onCommit, context);
  if (name === undefined) return { kind: 'nothing' };
  const rows = toQuery(context.bindQuery(bodyOf('SelectStmt', query), context));
  const schema = { name, columns: columnsFor(rows, name, colNames, context), keys: [] };
  return { kind: 'createTable', schema, rows: skipData ? undefined : rows, temporary: isTemporary(rel) };
}
