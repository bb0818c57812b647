import type { Node } from 'libpg-query';
import { type ColumnDefinition, foldName, indexOfName, type TableInfo } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { withoutMembers } from '../../../ir/functions/nested/accessors.ts';
import { fieldAt, fieldOf, structValue } from '../../../ir/functions/nested/build.ts';
import { storable, storedValue } from '../../../ir/functions/typing/stored-values.ts';
import { checkWritten, defaultOf } from '../constraints/defaults.ts';
import type { BindContext } from '../context.ts';
import type { ExpressionBinder } from '../expressions/binder.ts';
import { bindSingleRow } from '../expressions/subqueries.ts';
import { checkDistinct, positionOfColumn } from '../names/relations.ts';
import type { ScopeField } from '../names/scope.ts';
import { bodyIf, bodyOf, present } from '../syntax/nodes.ts';
import { invalidQuery, refuseNode, refuseRest } from '../syntax/refusals.ts';

/** The names in the column list of an INSERT. */
export function listedColumns(
  list: readonly Node[] | undefined,
  table: TableInfo,
  { text }: BindContext,
): string[] | undefined {
  return list?.map((node) => {
    const { name, ...others } = bodyOf('ResTarget', node);
    refuseRest(others);
    text.at(others, () => positionOfColumn(table, present(name)));
    return present(name);
  });
}

/** The positions of the columns that a statement lists; all of them if it has no list. */
export function filledColumns(table: TableInfo, names: readonly string[] | undefined): number[] {
  if (!names) return table.columns.map((_, i) => i);
  checkDistinct(names);
  return names.map((name) => positionOfColumn(table, name));
}

/** A value as a column stores it. */
export function assigned(value: Expr, column: ColumnDefinition): Expr {
  const { name } = column;
  try {
    return storedValue(value, column);
  } catch (error) {
    throw error instanceof SinterError ? new SinterError(error.code, `column "${name}": ${error.message}`) : error;
  }
}

/** A struct with a new value at the end of a path. One that is NULL becomes a struct of NULLs first. */
function withField(struct: Expr, [name, ...rest]: readonly string[], value: Expr): Expr {
  if (name === undefined) return value;
  if (struct.type.kind !== 'struct') throw withoutMembers(struct);
  const { fields } = struct.type;
  const [at, inner] = [indexOfName(fields, name), withField(fieldOf(struct, name), rest, value)];
  const values = fields.map(({ type }, i) => (i === at ? storable(inner, type) : fieldAt(struct, i)));
  return structValue(
    values,
    fields.map((field) => field.name),
  );
}

/** The new values, by column position. The parser repeats the source of `SET (a, b) = …` for each column. */
export function bindAssignments(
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
      if (!('SetToDefault' in given)) checkWritten(column, 'update');
      const value =
        'kind' in given ? given : 'SetToDefault' in given ? defaultOf(column, binder.context) : binder.bind(given);
      const before = changed.get(position) ?? current[position].value;
      changed.set(position, assigned(withField(before, fields, value), column));
    });
  }
  return changed;
}
