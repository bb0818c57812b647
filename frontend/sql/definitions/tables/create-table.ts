import type { CreateStmt, CreateTableAsStmt, Node, OnCommitAction, RangeVar } from 'libpg-query';
import type { ColumnDefinition, UniqueKey } from '../../../../ir/catalog.ts';
import { referencesTo } from '../../../../ir/constraints.ts';
import type { Query } from '../../../../ir/plans/plan.ts';
import { bareName } from '../../../../ir/qualified-names.ts';
import type { Statement } from '../../../../ir/statement.ts';
import { isGenerated } from '../../constraints/generated.ts';
import type { BindContext } from '../../context.ts';
import { checkLimit } from '../../limits.ts';
import { alreadyExists, checkDistinct, isTaken, isTemporary, newRelationName } from '../../names/relations.ts';
import { distinguished, renamed, toQuery } from '../../plans/output.ts';
import { bodyIf, bodyOf, present, stringsOf } from '../../syntax/nodes.ts';
import { invalidQuery, refuseRest, unsupported } from '../../syntax/refusals.ts';
import { checkUnread } from '../dependent-views.ts';
import { stillNeeded } from '../dependents.ts';
import { dropRelations } from '../drop.ts';
import { dropSequences } from '../sequences.ts';
import { current, redefined, type Steps, stepwise } from '../steps.ts';
import { bindColumnDefinition } from './column-definitions.ts';
import { addConstraint, bindKey, isKey, type WrittenConstraint } from './constraints.ts';
import { checkedGenerated } from './generated-columns.ts';

/** The name of a new table; none if it is taken and IF NOT EXISTS allows that. */
function newName(
  range: RangeVar | undefined,
  ifNotExists: boolean | undefined,
  onCommit: OnCommitAction | undefined,
  context: BindContext,
): string | undefined {
  if (onCommit !== 'ONCOMMIT_NOOP' && onCommit !== 'ONCOMMIT_PRESERVE_ROWS') throw unsupported('ON COMMIT');
  const name = newRelationName(present(range), context);
  if (!isTaken(name, context.catalog)) return name;
  if (ifNotExists) return undefined;
  const replaced = context.text.beginsWith('CREATE OR REPLACE') && context.catalog.table(name);
  if (replaced) {
    checkUnread(replaced, undefined, context);
    const reference = referencesTo(replaced, context.catalog).find(({ child }) => child !== replaced);
    if (reference)
      throw stillNeeded(`the FOREIGN KEY "${reference.foreignKey.name}" of "${reference.child.name}"`, {
        cascades: false,
      });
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
  return stepwise(context, (context) => createTable({ name, temporary: isTemporary(relation) }, tableElts, context));
}

/** The sequences come first. The other constraints follow the table with its keys, which they may refer to. */
function* createTable(
  table: { name: string; temporary: boolean },
  elements: readonly Node[],
  context: BindContext,
): Steps {
  const { name, temporary } = table;
  if (context.catalog.table(name)) yield* dropRelations([name], false, context);
  const columns: ColumnDefinition[] = [];
  const written: WrittenConstraint[] = [];
  for (const element of elements) {
    const node = bodyIf('Constraint', element);
    if (node) written.push({ node });
    else {
      const { column, constraints } = yield* bindColumnDefinition(bodyOf('ColumnDef', element), table, context);
      checkLimit('columns', columns.push(column));
      written.push(...constraints);
    }
  }
  checkColumns(columns.map((column) => column.name));
  const keys: UniqueKey[] = [];
  for (const key of written.filter(isKey))
    keys.push(context.text.at(key.node, () => bindKey({ name, columns, keys }, key, context)));
  yield { kind: 'createTable', schema: { name, columns, keys }, temporary };
  if (columns.some(isGenerated)) {
    const made = current(table, context);
    yield redefined(made, { columns: made.columns.map((column) => checkedGenerated(column, made, context)) });
  }
  for (const constraint of written)
    if (!isKey(constraint)) yield* addConstraint(current(table, context), constraint, context);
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
  const create = {
    kind: 'createTable',
    schema,
    rows: skipData ? undefined : rows,
    temporary: isTemporary(rel),
  } as const;
  const owned = context.catalog.table(name)?.columns.flatMap(({ sequence }) => sequence ?? []) ?? [];
  if (owned.length === 0) return create;
  return stepwise(context, function* (context) {
    yield create;
    yield* dropSequences(owned, false, context);
  });
}
