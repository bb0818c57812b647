import { ref } from '../../expressions/build.ts';
import { tableDomain } from '../../expressions/domain.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { conjuncts, isModest, isVolatile, substitute } from '../../expressions/traverse.ts';
import type { Compute, Definition, Filter, Values } from '../../plans/plan.ts';
import { codeOrValue } from './codes/dictionaries.ts';
import { Projection } from './projection.ts';
import { lowerScan } from './scans/scan.ts';
import {
  alsoReading,
  type Demand,
  extend,
  type Lowering,
  type RuntimeFilter,
  type Stream,
  streamOf,
} from './stream.ts';
import { lowerWindow } from './window.ts';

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
  const wanted = alsoReading(demand, [condition]);
  const stream =
    input.kind === 'window' ? lowerWindow(lowering, input, wanted, condition) : lowering.lower(input, wanted);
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
  const projection = new Projection(lowering, stream);
  const isFree = (value: Expr) => value.kind === 'literal' || codeOrValue(value).kind === 'column';
  const bindings = values.map(([column, value]): [Column, Expr] => [
    column,
    isFree(value) ? value : projection.project(lowering.specialiser.coded(value), column.name),
  ]);
  const { definitions } = projection;
  if (definitions.length === 0) return { ...stream, bindings: new Map([...stream.bindings, ...bindings]) };
  return extend(stream, { kind: 'compute', definitions }, bindings);
}

/** Restates the keys of runtime filters in terms of what the definitions read. */
export function beneath(filters: readonly RuntimeFilter[], definitions: readonly Definition[]): RuntimeFilter[] {
  const exprs = new Map(definitions.filter(({ expr }) => !isVolatile(expr)).map(({ column, expr }) => [column, expr]));
  return filters.flatMap((filter) => {
    const keys = filter.keys.map((key) => substitute(key, (column) => exprs.get(column)));
    return keys.every((key, at) => isModest(key, filter.keys[at])) ? [{ ...filter, keys }] : [];
  });
}
