import type { Node } from 'libpg-query';
import { caseOf, compare, literal, ref } from '../../../ir/expressions/build.ts';
import { evaluate } from '../../../ir/expressions/evaluate.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { isNullLiteral } from '../../../ir/expressions/parameter-trace.ts';
import { columnsIn, isVolatile } from '../../../ir/expressions/traverse.ts';
import { retyped } from '../../../ir/functions/nested/build.ts';
import { withExactRounding } from '../../../ir/functions/quotients/exact-rounding.ts';
import { convert, valueType } from '../../../ir/functions/typing/casts.ts';
import { commonType, withShape } from '../../../ir/functions/typing/common-type.ts';
import { shapeOf } from '../../../ir/functions/typing/shaped-text.ts';
import { storable } from '../../../ir/functions/typing/stored-values.ts';
import type { Scalar } from '../../../ir/scalar.ts';
import { INTEGER, isNested, type SqlType, VARCHAR } from '../../../ir/types.ts';
import type { BindContext } from '../context.ts';
import { binderFor } from '../expressions/dispatch.ts';
import { checkLimit } from '../limits.ts';
import { EMPTY_SCOPE } from '../names/scope.ts';
import type { QueryOutput } from '../plans/output.ts';
import { itemsOf, placeOf } from '../syntax/nodes.ts';
import { invalidQuery } from '../syntax/refusals.ts';

/** The columns that an INSERT fills. They give the values their types, and DEFAULT its meaning. */
export interface InsertTarget {
  readonly types: readonly SqlType[];
  defaultOf(column: number): Expr;
}

/** A column's type, with a shape that also covers a value. That of a plain text is found only once it is stored. */
function holding(type: SqlType, value: Expr): SqlType {
  if (isNested(shapeOf(value.type))) return withShape(type, shapeOf(value.type));
  return shapeOf(type) === type || isNullLiteral(value) ? type : VARCHAR;
}

/** A choice among the values for one column. The shape of a JSON column has to cover all of them. */
export function storedChoice(cases: readonly [Expr, Expr][], otherwise: Expr): Expr {
  const type = cases.reduce((wider, [, value]) => holding(wider, value), otherwise.type);
  return type === otherwise.type ? caseOf(cases, otherwise) : retyped(caseOf(cases, otherwise), type);
}

/** Constant rows. A value that is not constant is computed afterwards, by a CASE on the row's number. */
export function bindValues(lists: readonly Node[], context: BindContext, destination?: InsertTarget): QueryOutput {
  const binder = binderFor(context, EMPTY_SCOPE, 'VALUES');
  const nodes = lists.map(itemsOf);
  const width = nodes[0].length;
  checkLimit('columns', width);
  const cells = nodes.map((row) => {
    if (row.length !== width)
      throw context.text.located(invalidQuery('the rows of VALUES must all have the same length'), placeOf(row[0]));
    return row.map((node, i) => (destination && 'SetToDefault' in node ? destination.defaultOf(i) : binder.bind(node)));
  });
  const types =
    destination?.types.map((type, i) =>
      i < width ? cells.reduce((wider, row) => holding(wider, row[i]), type) : type,
    ) ??
    cells[0].map((_, i) =>
      commonType(
        cells.map((row) => row[i]),
        'VALUES',
      ),
    );
  const columns = cells[0].map((_, i) => ({ name: `column${i + 1}`, type: valueType(types[i]) }));

  const number = { name: 'row', type: INTEGER };
  const branches = columns.map((): [Expr, Expr][] => []);
  const scalarOf = (row: number, i: number): Scalar => {
    const value = destination ? storable(cells[row][i], destination.types[i]) : convert(cells[row][i], types[i]);
    if (value.kind === 'literal') return value.value;
    if (!isVolatile(value) && columnsIn([value]).size === 0) return evaluate(withExactRounding(value));
    branches[i].push([compare('=', ref(number), literal(INTEGER, row)), value]);
    return null;
  };
  const rows = nodes.map((items, row) =>
    items.map((node, i) => context.text.at(placeOf(node), () => scalarOf(row, i))),
  );
  const isNumbered = branches.some((list) => list.length > 0);
  if (isNumbered) for (const [i, row] of rows.entries()) row.push(i);
  return {
    plan: binder.steps.applyTo({ kind: 'values', columns: isNumbered ? [...columns, number] : columns, rows }),
    values: columns.map((column, i) => (branches[i].length > 0 ? caseOf(branches[i], ref(column)) : ref(column))),
    names: columns.map(({ name }) => name),
  };
}
