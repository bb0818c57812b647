import type { ColumnDefinition, TableInfo, TableSchema } from '../../../ir/catalog.ts';
import { definitionOfTable } from '../../../ir/constraints.ts';
import { expected } from '../../../ir/errors.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import type { SourceColumn } from '../../../ir/sources/table-source.ts';
import type { Statement } from '../../../ir/statement.ts';
import { withGenerated } from '../constraints/generated.ts';
import type { TableRow } from '../constraints/row-expressions.ts';
import type { BindContext } from '../context.ts';
import { withinStack } from '../limits.ts';
import { toQuery } from '../plans/output.ts';

/** Yields statements one by one. Each is carried out before it goes on, and its context's catalog then shows the effect. */
export type Steps = Generator<Statement, void, void>;

/** A definition that is bound step by step, since each part may depend on what the one before it has made. */
export const stepwise = (context: BindContext, steps: (context: BindContext) => Steps): Statement => ({
  kind: 'define',
  steps(catalog) {
    const databases = context.databases.map((each) => (each === context.catalog ? catalog : each));
    const own = steps({ ...context, catalog, databases });
    return { next: () => withinStack(() => context.text.at({ location: 0 }, () => own.next())) };
  },
});

/** A table as the steps so far have left it. */
export const current = ({ name }: Pick<TableSchema, 'name'>, { catalog }: BindContext): TableInfo =>
  expected(catalog.table(name), `table ${name}`);

/** Where a struct's parts are stored is no part of its definition. */
function changed(table: TableInfo, change: Partial<TableSchema>): TableSchema {
  const schema = { ...definitionOfTable(table), ...change };
  return {
    ...schema,
    columns: schema.columns.map(({ parts: _, ...column }: ColumnDefinition & SourceColumn) => column),
  };
}

/** Changes what is declared about a table, and leaves its rows as they are. */
export const redefined = (table: TableInfo, change: Partial<TableSchema>): Statement => ({
  kind: 'alterTable',
  table: table.name,
  changes: [{ kind: 'redefine', schema: changed(table, change) }],
});

export const withColumn = (table: TableInfo, position: number, change: Partial<ColumnDefinition>): Statement =>
  redefined(table, { columns: table.columns.with(position, { ...table.columns[position], ...change }) });

/** Stores a table anew under a changed schema, with these values for each of its rows. */
export function rewritten(
  table: TableInfo,
  change: Partial<TableSchema>,
  row: TableRow,
  values: readonly Expr[],
  context: BindContext,
): Statement {
  const schema = changed(table, change);
  const names = schema.columns.map(({ name }) => name);
  return {
    kind: 'rewriteTable',
    schema,
    rows: toQuery({ ...withGenerated(schema.columns, { plan: row.plan, values }, context), names }),
  };
}
