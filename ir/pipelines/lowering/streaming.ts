import { ref } from '../../expressions/build.ts';
import { domainOf, tableDomain } from '../../expressions/domain.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { conjuncts, isVolatile, substitute } from '../../expressions/traverse.ts';
import type { Compute, Definition, Filter, Series, Values } from '../../plans/plan.ts';
import { spanning } from '../../range.ts';
import { Carrier, codeOrValue } from './carrier.ts';
import { lowerScan } from './scan.ts';
import {
  alsoReading,
  type Demand,
  extend,
  type Lowering,
  type SidewaysFilter,
  type Stream,
  streamOf,
  UNBOUNDED_ROWS,
} from './stream.ts';

export function lowerValues({ columns, rows }: Values): Stream {
  const stored = columns.map((column, at) => {
    const values = rows.map((row) => row[at]);
    return { ...column, domain: tableDomain({ type: column.type, first: 0, values, isDictionary: false }) };
  });
  const bindings = new Map(columns.map((column, at) => [column, ref(stored[at])]));
  return streamOf({ kind: 'values', columns: stored, rows }, bindings, Math.max(rows.length, 1));
}

export function lowerFilter(lowering: Lowering, { input, condition }: Filter, demand: Demand): Stream {
  if (input.kind === 'scan') return lowerScan(lowering, input, condition, demand);
  const stream = lowering.lower(input, alsoReading(demand, [condition]));
  return filtered(stream, lowering.specialiser.specialise(condition, stream));
}

export function filtered(stream: Stream, condition: Expr): Stream {
  return conjuncts(condition).length === 0 ? stream : extend(stream, { kind: 'filter', condition });
}

export function lowerCompute(lowering: Lowering, plan: Compute, demand: Demand): Stream {
  const definitions = plan.definitions.filter(({ column }) => demand.columns.has(column));
  const exprs = definitions.map(({ expr }) => expr);
  const filters = beneath(demand.filters, definitions);
  const stream = lowering.lower(plan.input, { ...alsoReading(demand, exprs), filters, limit: demand.limit });
  const values = definitions.map(
    ({ column, expr }) => [column, lowering.specialiser.specialise(expr, stream)] as const,
  );
  return computed(lowering, stream, values);
}

/** Binds columns to lowered expressions. Only those that take work get an operator. */
function computed(lowering: Lowering, stream: Stream, values: readonly (readonly [Column, Expr])[]): Stream {
  const carrier = new Carrier(lowering, stream);
  const isFree = (value: Expr) => value.kind === 'literal' || codeOrValue(value).kind === 'column';
  const bindings = values.map(([column, value]): [Column, Expr] => [
    column,
    isFree(value) ? value : carrier.carry(value, column.name),
  ]);
  const { definitions } = carrier;
  if (definitions.length === 0) return { ...stream, bindings: new Map([...stream.bindings, ...bindings]) };
  return extend(stream, { kind: 'compute', definitions }, bindings);
}

/** Restates the keys of sideways filters in terms of what the definitions read. */
export function beneath(filters: readonly SidewaysFilter[], definitions: readonly Definition[]): SidewaysFilter[] {
  const exprs = new Map(definitions.filter(({ expr }) => !isVolatile(expr)).map(({ column, expr }) => [column, expr]));
  return filters.map((filter) => ({ ...filter, keys: filter.keys.map((key) => substitute(key, (c) => exprs.get(c))) }));
}

export function lowerSeries(lowering: Lowering, plan: Series, demand: Demand): Stream {
  const stream = lowering.lower(plan.input, alsoReading(demand, [plan.count]));
  const count = lowering.specialiser.specialise(plan.count, stream);
  const most = Math.min(Math.max(Number(domainOf(count).range.max), 1), UNBOUNDED_ROWS);
  const column = { ...plan.column, domain: { nullable: false, range: spanning(0n, BigInt(most - 1)) } };
  const bindings = new Map([[plan.column, ref(column)]]);
  // A series that stands alone is a source, so that it is cut into morsels.
  const standsAlone = plan.input.kind === 'values' && plan.input.rows.length === 1 && plan.input.columns.length === 0;
  const isSource = standsAlone && count.kind === 'literal' && Number(count.value) < 2 ** 31;
  return {
    ...(isSource
      ? streamOf({ kind: 'numbers', count: Math.max(Number(count.value), 0), column }, bindings, most)
      : extend(stream, { kind: 'series', count, column }, bindings)),
    maxRows: Math.min(stream.maxRows * most, UNBOUNDED_ROWS),
    unique: new Set(stream.maxRows === 1 ? [column] : []),
  };
}
