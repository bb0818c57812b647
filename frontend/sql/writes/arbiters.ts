import type { InferClause } from 'libpg-query';
import type { TableInfo, UniqueKey } from '../../../ir/catalog.ts';
import type { TableIndex } from '../../../ir/constraints.ts';
import { and, compare, isNull, not, onlyIf, or, ref, TRUE } from '../../../ir/expressions/build.ts';
import { sameExpr } from '../../../ir/expressions/equality.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import { conjuncts } from '../../../ir/expressions/traverse.ts';
import { resolved } from '../../../ir/functions/typing/casts.ts';
import { comparable } from '../../../ir/functions/typing/comparison.ts';
import { integerLiteral } from '../../../ir/functions/typing/constants.ts';
import { filter, join } from '../../../ir/plans/build.ts';
import type { Query } from '../../../ir/plans/plan.ts';
import { bindOnRow, TableRow } from '../constraints/row-expressions.ts';
import type { BindContext } from '../context.ts';
import { indexOfKey, keyNamed } from '../names/keys.ts';
import { positionOfColumn } from '../names/relations.ts';
import { scopeOf } from '../names/scope.ts';
import { SortedPartition } from '../plans/partition.ts';
import { bodyOf, present } from '../syntax/nodes.ts';
import { invalidQuery, unsupported } from '../syntax/refusals.ts';

/** What decides whether a proposed row conflicts. Keys are looked up in their indexes. Anything else takes a join. */
export interface Arbiters {
  readonly keys: readonly UniqueKey[];
  readonly joined: readonly TableIndex[];
}

/** A row's entry in an index, and whether it has one that can equal another. */
function entryOf(
  { columns, expressions, whereSql, nullsEqual }: TableIndex,
  table: TableInfo,
  row: readonly Expr[],
  context: BindContext,
) {
  const scope = scopeOf({ name: undefined, fields: table.columns.map(({ name }, i) => ({ name, value: row[i] })) });
  const parts =
    expressions?.map((sql) => resolved(bindOnRow(sql, scope, 'an index', context))) ?? columns.map((at) => row[at]);
  const predicate = whereSql ? bindOnRow(whereSql, scope, 'an index', context, { isCondition: true }) : TRUE;
  return { parts, predicate, counts: and([predicate, ...(nullsEqual ? [] : parts.map((part) => not(isNull(part))))]) };
}

/** Those that ON CONFLICT names, or else all. */
export function arbitersOf(infer: InferClause | undefined, table: TableInfo, context: BindContext): Arbiters {
  const indexes = table.indexes?.filter(({ unique }) => unique) ?? [];
  const among = (keys: readonly UniqueKey[], others: readonly TableIndex[]): Arbiters => ({
    keys: keys.filter(({ nullsEqual }) => !nullsEqual),
    joined: [...keys.filter(({ nullsEqual }) => nullsEqual).map((key) => indexOfKey(table, key)), ...others],
  });
  if (!infer) return among(table.keys, indexes);
  const { indexElems = [], conname, whereClause } = infer;
  if (conname) {
    const key = keyNamed(table, conname);
    if (key) return among([key], []);
    throw invalidQuery(`"${table.name}" has no PRIMARY KEY or UNIQUE constraint "${conname}" for ON CONFLICT`);
  }
  const row = new TableRow(table, context);
  const elements = indexElems.map((node) => bodyOf('IndexElem', node));
  if (elements.some(({ collation, opclass }) => collation || opclass))
    throw unsupported('a collation or a class in a conflict target');
  const named = elements.map(({ name, expr }) =>
    expr ? row.bind(expr, 'ON CONFLICT') : row.values[positionOfColumn(table, present(name))],
  );
  const within = (some: readonly Expr[], all: readonly Expr[]) =>
    some.every((each) => all.some((other) => sameExpr(each, other)));
  const isNamed = (parts: readonly Expr[]) => within(parts, named) && within(named, parts);
  const key = table.keys.find(({ columns }) => isNamed(row.at(columns)));
  if (key) return among([key], []);
  const given = whereClause ? conjuncts(row.bind(whereClause, 'ON CONFLICT', { isCondition: true })) : [];
  const index = indexes.find((each) => {
    const { parts, predicate } = entryOf(each, table, row.values, context);
    return isNamed(parts) && within(conjuncts(predicate), given);
  });
  if (index) return among([], [index]);
  const names = elements
    .map(({ name }) => (name ? table.columns[positionOfColumn(table, name)].name : 'an expression'))
    .join(', ');
  throw invalidQuery(`"${table.name}" has no PRIMARY KEY or UNIQUE constraint on (${names}) for ON CONFLICT`);
}

/** Whether two rows of a table have the same entry in an index. */
export function conflictIn(
  index: TableIndex,
  table: TableInfo,
  rows: readonly (readonly Expr[])[],
  context: BindContext,
): Expr {
  const [a, b] = rows.map((row) => entryOf(index, table, row, context));
  const operator = index.nullsEqual ? 'same' : '=';
  return and([
    a.predicate,
    b.predicate,
    ...a.parts.map((part, i) => compare(operator, comparable(part), comparable(b.parts[i]))),
  ]);
}

/**
 * For DO NOTHING: the proposed rows that meet no stored row in the joined indexes. Of those that meet each other, the first is
 * kept. With several arbiters another may yet drop that one, so there they are all kept, and fail.
 */
export function withoutConflicts(
  proposed: Query,
  { keys, joined }: Arbiters,
  table: TableInfo,
  context: BindContext,
): Query {
  const values = proposed.columns.map(ref);
  let { plan } = proposed;
  if (joined.length === 1 && keys.length === 0) {
    const { parts, counts } = entryOf(joined[0], table, values, context);
    const counted = compare('same', counts, TRUE);
    const partition = new SortedPartition([counted, ...parts.map((part) => comparable(onlyIf(counted, part)))], []);
    plan = filter(partition.applyTo(plan), [or([not(counted), compare('=', partition.row, integerLiteral(0))])]);
  }
  for (const index of joined) {
    const stored = new TableRow(table, context);
    plan = join('anti', plan, stored.plan, [conflictIn(index, table, [values, stored.values], context)]);
  }
  return { ...proposed, plan };
}
