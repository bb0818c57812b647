import type { FuncCall } from 'libpg-query';
import { and, caseOf, compare, onlyIf, TRUE } from '../../../ir/expressions/build.ts';
import { sameExpr } from '../../../ir/expressions/equality.ts';
import type { Expr } from '../../../ir/expressions/expression.ts';
import type { Accumulate, FunctionEntry, OrderedGroup } from '../../../ir/functions/definition.ts';
import { resolved } from '../../../ir/functions/typing/casts.ts';
import { integerLiteral } from '../../../ir/functions/typing/constants.ts';
import { applyEntry } from '../../../ir/functions/typing/overloads.ts';
import type { SortKey } from '../../../ir/plans/plan.ts';
import { resolveColumn } from '../expressions/columns.ts';
import type { Site } from '../expressions/site.ts';
import { bindSortKeys, comparableKeys } from '../queries/sort-keys.ts';
import { bodyIf, findAll } from '../syntax/nodes.ts';
import { invalidQuery } from '../syntax/refusals.ts';
import type { Grouping } from './grouping.ts';

type AggregateEntry = Extract<FunctionEntry, { kind: 'aggregate' | 'ordered' }>;

const ZERO = integerLiteral(0);

/** Lets an accumulator see only the rows that meet a condition. */
export function filtered(accumulate: Accumulate, condition: Expr | undefined): Accumulate {
  if (!condition) return accumulate;
  return (accumulator, type, first = TRUE, ...rest) => {
    const others = rest.map((operand) => (operand.kind === 'literal' ? operand : onlyIf(condition, operand)));
    return accumulate(accumulator, type, onlyIf(condition, first), ...others);
  };
}

/** An aggregate that reads only the columns of an outer query is one of that query's. */
function outerOwner(call: FuncCall, site: Site): Site | undefined {
  const { outer, text } = site.context;
  if (!outer || findAll('SubLink', call).length > 0) return undefined;
  const owners = findAll('ColumnRef', call).map((column) => text.at(column, () => resolveColumn(column, site).owner));
  return owners.length > 0 && !owners.includes(site) ? outer : undefined;
}

export function bindAggregate(entry: AggregateEntry, call: FuncCall, site: Site): Expr {
  const outer = outerOwner(call, site);
  if (outer) return outer.lend(bindAggregate(entry, call, outer));
  const grouping = site.allowed('grouping', `the aggregate ${entry.names[0]}`);
  const input = grouping.input.within('the arguments of an aggregate', {});
  const stable = (value: Expr): Expr => input.steps.stable(value);
  // `count(DISTINCT (a, b))` counts the different pairs, those with a NULL included.
  const row = entry.names[0] === 'count' && call.args?.length === 1 ? bodyIf('RowExpr', call.args[0]) : undefined;
  const args = input.bindAll((row ?? call).args).map(stable);
  let order = bindSortKeys(call.agg_order, (node) => stable(resolved(input.bind(node))));
  let condition = call.agg_filter && stable(input.bindBoolean(call.agg_filter));
  const where = (value: Expr): Expr => (condition ? onlyIf(condition, resolved(value)) : value);

  // An accumulator can skip repeats of one plain value. Else a window numbers the rows that have equal arguments.
  const isPlain =
    entry.kind === 'aggregate' && args.length === 1 && args[0].type.kind !== 'interval' && !call.agg_order && !row;
  if (call.agg_distinct && !isPlain) {
    const values = args.map(resolved);
    if (!order.every(({ expr }) => values.some((value) => sameExpr(value, expr)))) {
      throw invalidQuery('an aggregate with DISTINCT can only be ordered by its arguments');
    }
    if (order.length === 0) order = [{ expr: values[0], descending: false, nullsFirst: false }];
    const isFirst = compare('=', grouping.sorted([], values.map(where)).row, ZERO);
    condition = and([isFirst, condition ?? TRUE]);
  }

  if (entry.kind === 'aggregate') {
    const keys = comparableKeys(order.map((key) => ({ ...key, expr: where(key.expr) })));
    return applyEntry(
      entry,
      row ? [] : args,
      filtered(inOrder(grouping, keys, Boolean(call.agg_distinct) && isPlain), condition),
    );
  }
  if (entry.withinGroup && order.length > 1) throw invalidQuery('WITHIN GROUP takes one ORDER BY key');
  const operands = entry.withinGroup ? [...args, ...order.map(({ expr }) => expr)] : args;
  const group: OrderedGroup = {
    descending: entry.withinGroup && order[0].descending,
    accumulate: inOrder(grouping, [], false),
    sorted: (keys, within) => grouping.sorted(keys, within && [within]),
  };
  return applyEntry(
    entry,
    operands.map((operand, i) => (i === operands.length - 1 ? where(operand) : operand)),
    group,
  );
}

/** The groups' rows can be sorted in one order. An aggregate that asks for another runs over a window. */
function inOrder(grouping: Grouping, order: readonly SortKey[], distinct: boolean): Accumulate {
  return (accumulator, type, ...operands) => {
    const needsOrder = order.length > 0 && (accumulator === 'first' || accumulator === 'concat');
    if (!needsOrder || grouping.tryOrder(order)) {
      const seesRepeats = accumulator !== 'min' && accumulator !== 'max' && accumulator !== 'first';
      return grouping.aggregations.add(accumulator, type, operands, distinct && seesRepeats);
    }
    const partition = grouping.sorted(order);
    // Only the first row has a frame, so that a long text is not built once for each row.
    const end = caseOf([[compare('=', partition.row, ZERO), partition.size]], ZERO);
    return grouping.aggregations.add('first', type, [
      partition.over({ start: ZERO, end })(accumulator, type, ...operands),
    ]);
  };
}
