import type { InsertStmt } from 'libpg-query';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { isVolatile } from '../../../ir/expressions/traverse.ts';
import { valueType } from '../../../ir/functions/typing/casts.ts';
import { nullOf } from '../../../ir/functions/typing/constants.ts';
import { singleRow } from '../../../ir/plans/build.ts';
import { hasVolatile } from '../../../ir/plans/properties.ts';
import type { Statement } from '../../../ir/statement.ts';
import { checkWritten, defaultOf, numberingOf } from '../constraints/defaults.ts';
import { withGenerated } from '../constraints/generated.ts';
import type { BindContext } from '../context.ts';
import { targetTable } from '../names/relations.ts';
import { type QueryOutput, toQuery } from '../plans/output.ts';
import { isBare } from '../queries/set-operations.ts';
import { bindValues } from '../queries/values.ts';
import { bindWith } from '../queries/with.ts';
import { bodyIf, bodyOf, itemsOf } from '../syntax/nodes.ts';
import { counted, invalidQuery, refuseRest } from '../syntax/refusals.ts';
import { assigned, filledColumns, listedColumns } from './assignments.ts';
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
    override,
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

  // A column that is DEFAULT in every row is as one that is left out.
  const isDefault = (i: number) => select?.valuesLists?.every((row) => bodyIf('SetToDefault', itemsOf(row)[i]));
  let source: QueryOutput = { plan: singleRow(), values: [], names: [] };
  if (select?.valuesLists && isBare(select)) {
    checkWidth(itemsOf(select.valuesLists[0]).length);
    const defaults: Expr[] = [];
    source = bindValues(select.valuesLists, context, {
      types: filled.map(({ type }) => type),
      defaultOf: (i) =>
        (defaults[i] ??= isDefault(i) ? nullOf(valueType(filled[i].type)) : defaultOf(filled[i], context)),
    });
  } else if (select) {
    source = named ?? context.bindQuery(select, context);
    checkWidth(source.values.length);
  }
  const given = new Map<number, Expr>();
  for (const [i, value] of source.values.entries()) {
    if (isDefault(i) || (filled[i].identity && override === 'OVERRIDING_USER_VALUE')) continue;
    checkWritten(filled[i], 'insert', override === 'OVERRIDING_SYSTEM_VALUE');
    given.set(positions[i], assigned(value, filled[i]));
  }
  const isUpsert = onConflictClause || orAction || returningClause;
  // A volatile function may be one that reads the sequence.
  const isBulk =
    !isUpsert && select && !select.valuesLists && !hasVolatile(source.plan) && !source.values.some(isVolatile);
  const numbering = isBulk ? numberingOf(table, [...given.keys()], context) : [];
  const values = table.columns.map((column, i) =>
    numbering.some(({ position }) => position === i)
      ? nullOf(column.type)
      : (given.get(i) ?? defaultOf(column, context)),
  );
  const names = table.columns.map(({ name }) => name);
  const rows = toQuery({ ...withGenerated(table.columns, { plan: source.plan, values }, context), names });
  if (isUpsert) return bindUpsert(insert, table, rows, positions, context);
  return { kind: 'insert', table: table.name, rows, numbering };
}
