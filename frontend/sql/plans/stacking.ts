import { caseOf, compare, exactLiteral, ref } from '../../../ir/expressions/build.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import type { Plan, Query } from '../../../ir/plans/plan.ts';
import { BIGINT } from '../../../ir/types/sql-type.ts';
import { toQuery } from './output.ts';

/** The value at a position that is only known at run time, found by halving. */
function choose(values: readonly Expr[], index: Expr, first = 0): Expr {
  if (values.length === 1) return values[0];
  const half = values.length >> 1;
  const isEarly = compare('<', index, exactLiteral(BIGINT, first + half));
  return caseOf(
    [[isEarly, choose(values.slice(0, half), index, first)]],
    choose(values.slice(half), index, first + half),
  );
}

/** Turns each row of a plan into several, in order. Each column of those has one type. */
export function stack(input: Plan, rows: readonly (readonly Expr[])[], names: readonly string[]): Query {
  const column = { name: 'position', type: BIGINT };
  const plan: Plan = { kind: 'series', input, count: exactLiteral(BIGINT, rows.length), column };
  const values = names.map((_, i) =>
    choose(
      rows.map((row) => row[i]),
      ref(column),
    ),
  );
  return toQuery({ plan, values, names });
}
