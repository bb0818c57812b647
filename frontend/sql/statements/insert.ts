import type { InsertStmt } from 'libpg-query';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { singleRow } from '../../../ir/plans/build.ts';
import type { Statement } from '../../../ir/statement.ts';
import type { BindContext } from '../context.ts';
import { targetTable } from '../names/relations.ts';
import { type QueryOutput, toQuery } from '../plans/output.ts';
import { isBare } from '../queries/set-operations.ts';
import { bindValues } from '../queries/values.ts';
import { bindWith } from '../queries/with.ts';
import { bodyOf, itemsOf } from '../syntax/nodes.ts';
import { counted, invalidQuery, refuseRest } from '../syntax/refusals.ts';
import { assigned, filledColumns, listedColumns } from './assignments.ts';
import { defaultOf } from './defaults.ts';
import { bindUpsert } from './upsert.ts';

export function bindInsert(insert: InsertStmt, surrounding: BindContext): Statement {
  const {
    relation,
    cols,
    selectStmt,
    withClause,
    byName,
    onConflictClause,
    orAction,
    returningClause,
    override: _,
    ...rest
  } = insert;
  refuseRest(rest);
  const context = bindWith(withClause, surrounding);
  const table = targetTable(relation, context);
  const select = selectStmt && bodyOf('SelectStmt', selectStmt);
  if (byName && (!select || select.valuesLists))
    throw invalidQuery('INSERT BY NAME needs a query whose columns have names');
  const named = byName && select ? context.bindQuery(select, context) : undefined;
  const listed = named?.names ?? listedColumns(cols, table, context);
  const positions = filledColumns(table, listed);
  const filled = positions.map((position) => table.columns[position]);
  const checkWidth = (width: number): void => {
    if (listed ? width === filled.length : width <= filled.length) return;
    throw invalidQuery(`INSERT has ${counted(width, 'value')} for ${counted(filled.length, 'column')}`);
  };

  let source: QueryOutput = { plan: singleRow(), values: [], names: [] };
  if (select?.valuesLists && isBare(select)) {
    checkWidth(itemsOf(select.valuesLists[0]).length);
    const defaults: Expr[] = [];
    source = bindValues(select.valuesLists, context, {
      types: filled.map(({ type }) => type),
      defaultOf: (i) => (defaults[i] ??= defaultOf(filled[i], context)),
    });
  } else if (select) {
    source = named ?? context.bindQuery(select, context);
    checkWidth(source.values.length);
  }
  const given = new Map(source.values.map((value, i) => [positions[i], assigned(value, filled[i])]));
  const values = table.columns.map((column, i) => given.get(i) ?? defaultOf(column, context));
  const names = table.columns.map(({ name }) => name);
  const rows = toQuery({ plan: source.plan, values, names });
  if (onConflictClause || orAction || returningClause) return bindUpsert(insert, table, rows, positions, context);
  return { kind: 'insert', table: table.name, rows };
}
