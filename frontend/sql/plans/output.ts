import { foldName } from '../../../ir/catalog.ts';
import type { Column, Expr } from '../../../ir/expressions/expression.ts';
import { resolved } from '../../../ir/functions/typing/casts.ts';
import { compute } from '../../../ir/plans/build.ts';
import type { Definition, Plan, Query } from '../../../ir/plans/plan.ts';
import { outputSet } from '../../../ir/plans/traverse.ts';
import { counted, invalidQuery } from '../syntax/refusals.ts';

/**
 * A query's result as expressions over a plan's columns. They are not yet columns themselves, because a quoted
 * constant or NULL takes its type from what reads the query: the other side of a UNION, or the table of an INSERT.
 */
export interface QueryOutput {
  readonly plan: Plan;
  readonly values: readonly Expr[];
  readonly names: readonly string[];
}

/** Gives each value a column of its own. */
export function toQuery({ plan, values, names }: QueryOutput): Query {
  const unclaimed = new Set(outputSet(plan));
  const definitions: Definition[] = [];
  const columns = values.map(resolved).map((expr, i): Column => {
    if (expr.kind === 'column' && unclaimed.delete(expr.column)) return expr.column;
    const column = { name: names[i], type: expr.type };
    definitions.push({ column, expr });
    return column;
  });
  return { plan: compute(plan, definitions), columns, names };
}

/** A query whose rows leave the database. Only a subquery may have no columns. */
export function toResult(output: QueryOutput): Query {
  if (output.values.length === 0) throw invalidQuery('a query needs at least one column');
  return toQuery(output);
}

/** Replaces the first names by those of a list such as `t(a, b)`. */
export function renamed(names: readonly string[], aliases: readonly string[], owner: string): string[] {
  if (aliases.length <= names.length) return names.map((name, i) => aliases[i] ?? name);
  throw invalidQuery(`"${owner}" has ${counted(names.length, 'column')}, but ${aliases.length} are named`);
}

/** A name that is taken, in any case, gets a number, so that each can be told from the others. */
export function distinguished(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    let free = name;
    for (let n = 1; taken.has(foldName(free)); n++) free = `${name}_${n}`;
    taken.add(foldName(free));
    return free;
  });
}
