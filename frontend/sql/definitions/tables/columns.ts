import type { ColumnDef, Node } from 'libpg-query';
import { type ColumnDefinition, indexOfName, sameName, type TableInfo } from '../../../../ir/catalog.ts';
import { referencesTo } from '../../../../ir/constraints.ts';
import { SinterError } from '../../../../ir/errors.ts';
import type { Expr } from '../../../../ir/expressions/expression.ts';
import { cast } from '../../../../ir/functions/typing/casts.ts';
import { checkAssertion, uniquenessAssertion } from '../../constraints/assertions.ts';
import { checkedDefault, defaultOf, valueOfDefault } from '../../constraints/defaults.ts';
import { isGenerated } from '../../constraints/generated.ts';
import { respelled, TableRow } from '../../constraints/row-expressions.ts';
import type { BindContext } from '../../context.ts';
import { checkLimit } from '../../limits.ts';
import { referencedIn } from '../../names/keys.ts';
import { alreadyExists, positionOfColumn } from '../../names/relations.ts';
import { present } from '../../syntax/nodes.ts';
import { invalidQuery, refuseRest } from '../../syntax/refusals.ts';
import { assigned } from '../../writes/assignments.ts';
import { checkUnread, readersOf, withDependentViews } from '../dependent-views.ts';
import { stillNeeded } from '../dependents.ts';
import { sequenceWith } from '../sequence-options.ts';
import { dropSequences } from '../sequences.ts';
import { current, redefined, rewritten, type Steps, withColumn } from '../steps.ts';
import { bindColumnDefinition, columnType } from './column-definitions.ts';
import { addConstraint } from './constraints.ts';
import { dropReferences, retarget, validateForeignKey } from './foreign-keys.ts';
import { checkedGenerated, generatedFrom } from './generated-columns.ts';

export function* addColumn(table: TableInfo, node: ColumnDef, ifNotExists: boolean, context: BindContext): Steps {
  if (indexOfName(table.columns, present(node.colname)) >= 0) {
    if (ifNotExists) return;
    throw alreadyExists('column', context.text.spelling(present(node.colname), node));
  }
  checkLimit('columns', table.columns.length + 1);
  const owner = { name: table.name, temporary: context.catalog.isTemporary(table.name) };
  const { column: written, constraints } = yield* bindColumnDefinition(node, owner, context);
  const column = checkedGenerated(written, table, context);
  const fill = valueOfDefault(defaultOf(column, context));
  if (typeof fill !== 'function' && !isGenerated(column))
    yield { kind: 'alterTable', table: table.name, changes: [{ kind: 'addColumn', column, fill }] };
  else {
    const row = new TableRow(table, context);
    yield rewritten(
      table,
      { columns: [...table.columns, column] },
      row,
      [...row.values, defaultOf(column, context)],
      context,
    );
  }
  for (const constraint of constraints) yield* addConstraint(current(table, context), constraint, context);
}

const referencesToColumn = (table: TableInfo, position: number, { catalog }: BindContext) =>
  referencesTo(table, catalog).filter(({ foreignKey }) => referencedIn(table, foreignKey).includes(position));

export function* dropColumn(table: TableInfo, name: string, cascades: boolean, context: BindContext): Steps {
  const position = positionOfColumn(table, name);
  const [dependent] = generatedFrom(table, position, context);
  if (dependent) {
    if (!cascades) throw stillNeeded(`the generated column "${dependent.name}"`);
    yield* dropColumn(table, dependent.name, true, context);
    return yield* dropColumn(current(table, context), name, true, context);
  }
  const column = table.columns[position];
  if (cascades)
    yield {
      kind: 'drop',
      names: withDependentViews(
        readersOf(table, column, context).map((view) => view.name),
        true,
        context.catalog,
      ),
    };
  else checkUnread(table, column, context);
  if (table.columns.length === 1) throw invalidQuery("cannot drop a table's only column");
  const references = referencesToColumn(table, position, context).filter(
    ({ child, foreignKey }) => child !== table || !foreignKey.columns.includes(position),
  );
  yield* dropReferences(references, cascades, context);
  yield { kind: 'alterTable', table: table.name, changes: [{ kind: 'dropColumn', position }] };
  yield* dropSequences([column.sequence], cascades, context);
}

export function* renameColumn(table: TableInfo, position: number, name: string, context: BindContext): Steps {
  const from = table.columns[position].name;
  if (![-1, position].includes(indexOfName(table.columns, name))) throw alreadyExists('column', name);
  checkUnread(table, table.columns[position], context);
  const follow = (sql: string) => respelled(sql, table, { from, to: name });
  yield redefined(table, {
    columns: table.columns.map((column) => ({
      ...column,
      generatedSql: column.generatedSql && follow(column.generatedSql),
    })),
    checks: table.checks?.map((check) => ({ ...check, sql: follow(check.sql) })),
    indexes: table.indexes?.map((index) => ({
      ...index,
      expressions: index.expressions?.map(follow),
      whereSql: index.whereSql && follow(index.whereSql),
    })),
  });
  yield* retarget(
    table,
    ({ referenced }) => ({ referenced: referenced.map((each) => (sameName(each, from) ? name : each)) }),
    context,
  );
  yield { kind: 'alterTable', table: table.name, changes: [{ kind: 'renameColumn', position, name }] };
}

export function* setDefault(table: TableInfo, position: number, node: Node | undefined, context: BindContext): Steps {
  const { name, type, identity } = table.columns[position];
  if (isGenerated(table.columns[position])) throw invalidQuery(`column "${name}" is generated, so it has no default`);
  if (identity) throw invalidQuery(`column "${name}" is an identity column; use DROP IDENTITY`);
  const defaultSql = node && checkedDefault(node, context.text.textAround('DEFAULT', node), type, context);
  yield withColumn(table, position, { defaultSql });
}

/** PostgreSQL asks for USING where storing would not convert a value. As in DuckDB, a cast is tried then. */
function inNewType(value: Expr, column: ColumnDefinition): Expr {
  try {
    return assigned(value, column);
  } catch (error) {
    if (error instanceof SinterError && error.code === 'TYPE_MISMATCH')
      return assigned(cast(value, column.type), column);
    throw error;
  }
}

/** Stores the table anew, and then checks each constraint that reads the column. */
export function* setType(table: TableInfo, position: number, node: ColumnDef, context: BindContext): Steps {
  const { typeName, raw_default: using, ...rest } = node;
  refuseRest(rest);
  const before = table.columns[position];
  checkUnread(table, before, context);
  const [dependent] = generatedFrom(table, position, context);
  if (dependent) throw stillNeeded(`the generated column "${dependent.name}"`, { cascades: false });
  if (using && isGenerated(before)) throw invalidQuery('a generated column takes no USING');
  const declared = columnType(present(typeName), context);
  const column = {
    ...before,
    ...declared,
    compression: declared.type.kind === before.type.kind ? before.compression : undefined,
  };
  const sequence = column.identity && context.catalog.sequence(present(column.sequence));
  if (sequence) yield { kind: 'putSequence', sequence: sequenceWith(sequence.name, new Map(), sequence, column.type) };
  defaultOf(column, context);
  const row = new TableRow(table, context);
  const value = using ? assigned(row.bind(using, 'USING'), column) : inNewType(row.values[position], column);
  yield rewritten(
    table,
    { columns: table.columns.with(position, column) },
    row,
    row.values.with(position, value),
    context,
  );

  const after = current(table, context);
  const reading = <T extends { columns: readonly number[] }>(all: readonly T[] = []) =>
    all.filter(({ columns }) => columns.includes(position));
  for (const check of reading(after.checks)) yield checkAssertion(after, check, context);
  for (const index of reading(after.indexes)) if (index.unique) yield uniquenessAssertion(after, index, context);
  for (const foreignKey of reading(after.foreignKeys)) yield* validateForeignKey({ child: after, foreignKey }, context);
  for (const reference of referencesToColumn(after, position, context)) yield* validateForeignKey(reference, context);
}
