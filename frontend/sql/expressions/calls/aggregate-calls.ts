import type { FuncCall, Node } from 'libpg-query';
import { and, compare, onlyIf, TRUE } from '../../../../ir/expressions/build.ts';
import { sameExpr } from '../../../../ir/expressions/equality.ts';
import type { Expr } from '../../../../ir/expressions/expression.ts';
import { isVolatile } from '../../../../ir/expressions/traverse.ts';
import { filtered } from '../../../../ir/functions/aggregate/accumulators.ts';
import type { FunctionEntry, OrderedEntry, OrderedGroup } from '../../../../ir/functions/definition.ts';
import { resolved } from '../../../../ir/functions/typing/casts.ts';
import { integerLiteral } from '../../../../ir/functions/typing/constants.ts';
import { applyEntry } from '../../../../ir/functions/typing/overloads.ts';
import { hasComparisonKey } from '../../../../ir/functions/typing/type-classes.ts';
import type { SortKey } from '../../../../ir/plans/plan.ts';
import type { EnclosingClause } from '../../context.ts';
import type { Grouping } from '../../plans/grouping.ts';
import { inOrder, orderedGroup } from '../../plans/ordered-groups.ts';
import { bindSortKeys, comparableKeys, nullsLast } from '../../plans/sort-keys.ts';
import { bodyIf, findAll } from '../../syntax/nodes.ts';
import { invalidQuery } from '../../syntax/refusals.ts';
import type { ExpressionBinder } from '../binder.ts';
import { resolveColumn } from '../columns.ts';
import { bindArguments } from './arguments.ts';

type AggregateEntry = Extract<FunctionEntry, { kind: 'aggregate' | 'ordered' }>;

const ZERO = integerLiteral(0);

/** An operand that may be read several times. A volatile one is evaluated only in the rows that meet the condition. */
const stableWhere = (condition: Expr | undefined, value: Expr, { steps }: ExpressionBinder): Expr =>
  steps.stable(condition && isVolatile(value) ? onlyIf(condition, value) : value);

/** An aggregate that reads only the columns of an outer query is one of that query's. */
function outerOwner(call: FuncCall, binder: ExpressionBinder): EnclosingClause | undefined {
  const { outer, text } = binder.context;
  if (!outer || findAll('SubLink', call).length > 0) return undefined;
  const owners = findAll('ColumnRef', call).map((column) => text.at(column, () => resolveColumn(column, binder).owner));
  return owners.length > 0 && !owners.includes(binder) ? outer : undefined;
}

/** What a call of an aggregate reads from each row of a group. */
export interface Operands {
  readonly args: readonly Expr[];
  readonly order: readonly SortKey[];
  /** Which rows count, if not all do. */
  readonly condition: Expr | undefined;
}

/** The value in the rows that count, and NULL in the others. */
const where = ({ condition }: Operands, value: Expr): Expr => (condition ? onlyIf(condition, resolved(value)) : value);

/** Hands an aggregate to its query's grouping, and gives the expression that reads the result. */
export function bindAggregate(entry: AggregateEntry, call: FuncCall, binder: ExpressionBinder): Expr {
  const outer = outerOwner(call, binder);
  if (outer) return outer.lend(outer.bind({ FuncCall: call }));
  const grouping = binder.allowed('grouping', `the aggregate ${entry.names[0]}`);
  // `count(DISTINCT (a, b))` counts the different pairs, those with a NULL included.
  const row = entry.names[0] === 'count' && call.args?.length === 1 ? bodyIf('RowExpr', call.args[0]) : undefined;
  const input = binder.within('the arguments of an aggregate', {}, grouping.steps);
  const written = bindOperands(entry, row ? { ...call, args: row.args } : call, input);
  if (entry.kind === 'ordered') {
    return applyOrdered(entry, call, call.agg_distinct ? withoutRepeats(written, grouping) : written, (descending) =>
      orderedGroup(grouping, descending),
    );
  }

  // An accumulator can itself skip the repeats of one plain value.
  const { args } = written;
  const isPlain = args.length === 1 && !hasComparisonKey(args[0].type) && written.order.length === 0 && !row;
  const operands = call.agg_distinct && !isPlain ? withoutRepeats(written, grouping) : written;
  const keys = comparableKeys(operands.order.map((key) => ({ ...key, expr: where(operands, key.expr) })));
  const accumulate = inOrder(grouping, keys, Boolean(call.agg_distinct) && isPlain);
  return applyEntry(entry, row ? [] : args, filtered(accumulate, operands.condition));
}

/** Binds `GROUPING(…)`, whose operands are keys of the GROUP BY clause. */
export function bindGroupingMask(operands: readonly Node[], binder: ExpressionBinder): Expr {
  const grouping = binder.allowed('grouping', 'GROUPING');
  return grouping.mask(binder.within('GROUP BY', {}, grouping.steps).bindAll(operands));
}

export function bindOperands(entry: FunctionEntry, call: FuncCall, input: ExpressionBinder): Operands {
  const condition = call.agg_filter && input.steps.stable(input.bindBoolean(call.agg_filter));
  const stable = (value: Expr): Expr => stableWhere(condition, value, input);
  const args = bindArguments(entry, call, input).map(stable);
  const order = bindSortKeys(call.agg_order, (node) => stable(resolved(input.bind(node))));
  const implied = entry.orderOf?.(args);
  return { args, order: implied ? [implied, ...order] : order, condition };
}

/** The values that DISTINCT compares. */
export function distinctValues({ args, order }: Operands): Expr[] {
  const values = args.map(resolved);
  const follows = (expr: Expr): boolean =>
    values.some((value) => sameExpr(value, expr)) || (expr.kind !== 'column' && expr.args.every(follows));
  if (order.every(({ expr }) => follows(expr))) return values;
  throw invalidQuery('an aggregate with DISTINCT can only be ordered by its arguments, or formulas of them');
}

/** DISTINCT in general: a window numbers the rows that have equal arguments, and only the first of them counts. */
function withoutRepeats(operands: Operands, grouping: Grouping): Operands {
  const { args, order, condition = TRUE } = operands;
  const values = distinctValues(operands);
  const equals = grouping.sorted(
    [],
    values.map((value) => where(operands, value)),
  );
  return {
    args,
    order: order.length > 0 ? order : [nullsLast(values[0])],
    condition: and([compare('=', equals.row, ZERO), condition]),
  };
}

/** A function such as `median`, which sorts each group. A row that does not count gets a NULL for its value. */
export function applyOrdered(
  entry: OrderedEntry,
  call: FuncCall,
  operands: Operands,
  groupOf: (descending: boolean) => OrderedGroup,
): Expr {
  const { args, order } = operands;
  const isWithin = call.agg_within_group === true;
  if (isWithin && order.length > 1) throw invalidQuery('WITHIN GROUP takes one ORDER BY key');
  const all = isWithin ? [...args, order[0].expr] : args;
  const valueAt = isWithin ? all.length - 1 : 0;
  const counted = all.map((operand, i) => (i === valueAt ? where(operands, operand) : operand));
  return applyEntry(entry, counted, groupOf(isWithin && order[0].descending));
}
