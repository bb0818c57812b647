import type { ColumnDefinition } from '../../../ir/catalog.ts';
import { ref } from '../../../ir/expressions/build.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { storedValue } from '../../../ir/functions/typing/stored-values.ts';
import { compute, definitionOf } from '../../../ir/plans/build.ts';
import type { Plan } from '../../../ir/plans/plan.ts';
import type { BindContext } from '../context.ts';
import { scopeOf } from '../names/scope.ts';
import { bindOnRow } from './row-expressions.ts';

export const isGenerated = ({ generatedSql }: ColumnDefinition): boolean => generatedSql !== undefined;

/** A value for each column of a table, in each row of a plan. */
interface NewRows {
  readonly plan: Plan;
  readonly values: readonly Expr[];
}

/** The same rows, with each generated column computed from the others. */
export function withGenerated(columns: readonly ColumnDefinition[], rows: NewRows, context: BindContext): NewRows {
  if (!columns.some(isGenerated)) return rows;
  const given = columns.map((column, i) =>
    isGenerated(column) ? undefined : definitionOf(rows.values[i], column.name),
  );
  const fields = given.flatMap((each, i) => (each ? { name: columns[i].name, value: ref(each.column) } : []));
  const scope = scopeOf({ name: undefined, fields });
  const values = columns.map((column, i) => {
    const own = given[i]?.column;
    return own ? ref(own) : storedValue(bindOnRow(column.generatedSql ?? '', scope, 'GENERATED', context), column);
  });
  return {
    plan: compute(
      rows.plan,
      given.filter((each) => each !== undefined),
    ),
    values,
  };
}
