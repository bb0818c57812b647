import type { DeleteStmt, Node, RangeVar, TruncateStmt, UpdateStmt } from 'libpg-query';
import { foldName, indexOfName, type TableInfo } from '../../../ir/catalog.ts';
import { ref } from '../../../ir/expressions/build.ts';
import type { Column, Expr } from '../../../ir/expressions/expression.ts';
import { withoutMembers } from '../../../ir/functions/nested/accessors.ts';
import { fieldAt, fieldOf, structValue } from '../../../ir/functions/nested/build.ts';
import { convert } from '../../../ir/functions/typing/casts.ts';
import type { Statement } from '../../../ir/statement.ts';
import { BIGINT } from '../../../ir/types.ts';
import type { BindContext } from '../context.ts';
import type { ExpressionBinder } from '../expressions/binder.ts';
import { binderFor } from '../expressions/dispatch.ts';
import { bindSingleRow } from '../expressions/subqueries.ts';
import { positionOfColumn, targetTable } from '../names/relations.ts';
import type { ScopeField } from '../names/scope.ts';
import { toQuery } from '../plans/output.ts';
import { firstOfEach } from '../queries/arrangement.ts';
import { bindFrom, bindWhere } from '../queries/from.ts';
import { aliased } from '../queries/from-item.ts';
import { scanOf } from '../queries/tables.ts';
import { bindWith } from '../queries/with.ts';
import { bodyIf, bodyOf, present } from '../syntax/nodes.ts';
import { invalidQuery, refuseNode, refuseRest, unsupported } from '../syntax/refusals.ts';
import { defaultOf } from './defaults.ts';
import { assigned } from './insert.ts';

/** The rows that a statement changes. Each comes once, however many rows of other tables it joins. */
function affectedRows(
  relation: RangeVar | undefined,
  others: Node[] | undefined,
  where: Node | undefined,
  context: BindContext,
) {
  const table = targetTable(relation, context);
  const rowId: Column = { name: 'row_id', type: BIGINT };
  const target = aliased(scanOf(table, rowId), relation?.alias, context);
  const { plan, scope } = bindWhere(where, bindFrom(others, context, target), context);
  return {
    table,
    rowId,
    scope,
    current: target.scope.fields,
    plan: others ? firstOfEach(plan, [ref(rowId)], []) : plan,
  };
}

export function bindDelete(
  { relation, usingClause, whereClause, withClause, ...rest }: DeleteStmt,
  context: BindContext,
): Statement {
  refuseRest(rest);
  const { table, rowId, plan } = affectedRows(relation, usingClause, whereClause, bindWith(withClause, context));
  return { kind: 'delete', table: table.name, rowIds: { plan, columns: [rowId], names: [rowId.name] } };
}

export function bindTruncate({ relations = [] }: TruncateStmt, context: BindContext): Statement {
  if (relations.length > 1) throw unsupported('TRUNCATE of several tables');
  return bindDelete({ relation: bodyOf('RangeVar', relations[0]) }, context);
}

export function bindUpdate(update: UpdateStmt, surrounding: BindContext): Statement {
  const { relation, targetList = [], fromClause, whereClause, withClause, ...rest } = update;
  refuseRest(rest);
  const context = bindWith(withClause, surrounding);
  const { table, rowId, plan, scope, current } = affectedRows(relation, fromClause, whereClause, context);
  const binder = binderFor(context, scope, 'UPDATE');
  const changed = bindAssignments(targetList, table, current, binder);
  const values = [...current.map(({ value }, i) => changed.get(i) ?? value), ref(rowId)];
  const names = [...table.columns, rowId].map(({ name }) => name);
  return { kind: 'update', table: table.name, rows: toQuery({ plan: binder.steps.applyTo(plan), values, names }) };
}

/** A struct with a new value at the end of a path. One that is NULL becomes a struct of NULLs first. */
function withField(struct: Expr, [name, ...rest]: readonly string[], value: Expr): Expr {
  if (name === undefined) return value;
  if (struct.type.kind !== 'struct') throw withoutMembers(struct);
  const { fields } = struct.type;
  const [at, inner] = [indexOfName(fields, name), withField(fieldOf(struct, name), rest, value)];
  const values = fields.map(({ type }, i) => (i === at ? convert(inner, type) : fieldAt(struct, i)));
  return structValue(
    values,
    fields.map((field) => field.name),
  );
}

/** The new values, by column position. The parser repeats the source of `SET (a, b) = …` for each column. */
function bindAssignments(
  list: readonly Node[],
  table: TableInfo,
  current: readonly ScopeField[],
  binder: ExpressionBinder,
): Map<number, Expr> {
  const changed = new Map<number, Expr>();
  const assignedPaths: string[] = [];
  let row: (Node | Expr)[] = [];
  for (const item of list) {
    const { name, val, indirection = [], ...rest } = bodyOf('ResTarget', item);
    binder.context.text.at(rest, () => {
      refuseRest(rest);
      const position = positionOfColumn(table, present(name));
      const column = table.columns[position];
      const fields = indirection.map((step) => bodyIf('String', step)?.sval ?? refuseNode('indirection'));
      const path = foldName([position, ...fields, ''].join('\0'));
      if (assignedPaths.some((other) => other.startsWith(path) || path.startsWith(other)))
        throw invalidQuery(`column "${column.name}" is assigned twice`);
      assignedPaths.push(path);
      if (fields.length > 0 && val && 'SetToDefault' in val) throw invalidQuery('a field of a struct has no default');
      const { source, colno = 1, ncolumns = 1 } = bodyIf('MultiAssignRef', val) ?? {};
      if (!source) row = [present(val)];
      else if (colno === 1)
        row = 'SubLink' in source ? bindSingleRow(source.SubLink, binder) : (bodyIf('RowExpr', source)?.args ?? []);
      if (row.length !== ncolumns) throw invalidQuery(`SET needs a row of ${ncolumns} values for its columns`);
      const given = row[colno - 1];
      const value =
        'kind' in given ? given : 'SetToDefault' in given ? defaultOf(column, binder.context) : binder.bind(given);
      const before = changed.get(position) ?? current[position].value;
      changed.set(position, assigned(withField(before, fields, value), column));
    });
  }
  return changed;
}
