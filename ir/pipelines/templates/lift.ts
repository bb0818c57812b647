import { literal } from '../../expressions/build.ts';
import { tableDomain } from '../../expressions/domain.ts';
import type { Expr } from '../../expressions/expression.ts';
import { mapArgs } from '../../expressions/traverse.ts';
import { mapSpans } from '../../plans/window.ts';
import { rowBoundOf } from '../../sources/table-source.ts';
import { type Operator, type Pipeline, type PipelineSource, type ScanFilter, type Sink, storesOf } from '../program.ts';
import type { Store } from '../stores.ts';
import { SlotArguments } from './slots.ts';
import type { FilterTemplate, PipelineTemplate, SourceTemplate, Template } from './template.ts';

/** A template, and the arguments that make it what it was lifted from. */
export interface LiftedTemplate<T extends Template> {
  readonly template: T;
  readonly arguments: SlotArguments;
}

/** For the functions that maintain one store. */
export const liftStore = (store: Store): LiftedTemplate<Template> => liftStores([store]);

function liftStores(stores: readonly Store[]): LiftedTemplate<Template> {
  const args = new SlotArguments();
  for (const store of stores) args.add('store', store);
  return { template: { stores }, arguments: args };
}

/** Lifts a pipeline's parameters and constants into slots. */
export function liftPipeline(pipeline: Pipeline): LiftedTemplate<PipelineTemplate> {
  const { source, operators, sink, hasLongRows } = pipeline;
  const stores = [...new Set(storesOf(pipeline).toReversed())];
  const { arguments: args } = liftStores(stores);
  const lifter = new Lifter(args);
  return {
    template: {
      stores,
      source: lifter.source(source),
      operators: operators.map((operator) => lifter.operator(operator)),
      sink: lifter.sink(sink),
      hasLongRows,
    },
    arguments: args,
  };
}

class Lifter {
  readonly #arguments: SlotArguments;
  /** What is shared stays shared, and so is still evaluated once. */
  readonly #lifted = new Map<Expr, Expr>();

  constructor(args: SlotArguments) {
    this.#arguments = args;
  }

  source(source: PipelineSource): SourceTemplate {
    switch (source.kind) {
      case 'scan': {
        const { table, filters, ...scan } = source;
        const rowCount = this.#arguments.add('count', rowBoundOf(table));
        return { ...scan, rowCount, filters: filters.map((filter) => this.#filter(filter)) };
      }
      case 'store':
        return { kind: 'store', store: source.store };
      case 'numbers':
        return { kind: 'numbers', column: source.column };
      case 'values':
        return { kind: 'values', columns: source.columns, rows: this.#arguments.add('rows', source.rows) };
    }
  }

  operator(operator: Operator): Operator {
    const lift = this.#expr;
    switch (operator.kind) {
      case 'filter':
        return { ...operator, condition: lift(operator.condition) };
      case 'compute':
        return { ...operator, definitions: operator.definitions.map((each) => ({ ...each, expr: lift(each.expr) })) };
      case 'series':
        return {
          ...operator,
          count: lift(operator.count),
          lists: operator.lists?.map((each) => ({ ...each, expr: lift(each.expr) })),
        };
      case 'probe':
        return { ...operator, keys: operator.keys.map(lift), residual: operator.residual && lift(operator.residual) };
      case 'asof':
        return { ...operator, keys: operator.keys.map(lift) };
      case 'fetch':
        return { ...operator, at: lift(operator.at) };
      case 'seek':
        return { ...operator, target: lift(operator.target) };
      case 'frame':
        return { ...operator, spans: mapSpans(operator.spans, lift) };
      case 'search':
        return { ...operator, spans: mapSpans(operator.spans, lift), target: lift(operator.target) };
      case 'tally': {
        const aggregates = operator.aggregates.map((each) => ({ ...each, args: each.args.map(lift) }));
        return { ...operator, spans: mapSpans(operator.spans, lift), aggregates };
      }
    }
  }

  sink(sink: Sink): Sink {
    const lift = this.#expr;
    switch (sink.kind) {
      case 'collect':
        return { ...sink, values: sink.values.map(lift) };
      case 'build':
        return { ...sink, keys: sink.keys.map(lift), payload: sink.payload.map(lift) };
      case 'group':
        return { ...sink, keys: sink.keys.map(lift), args: sink.args.map((args) => args.map(lift)) };
      case 'discard':
        return sink;
    }
  }

  #filter(filter: ScanFilter): FilterTemplate {
    switch (filter.kind) {
      case 'range':
        return { kind: 'range', column: filter.column, bounds: this.#arguments.add('range', filter.bounds) };
      case 'keys':
        return { ...filter, keys: filter.keys.map(this.#expr) };
      case 'condition':
        return { ...filter, condition: this.#expr(filter.condition) };
    }
  }

  readonly #expr = (expr: Expr): Expr => {
    const lifted = this.#lifted.get(expr) ?? this.#node(mapArgs(expr, this.#expr));
    this.#lifted.set(expr, lifted);
    return lifted;
  };

  /** Whether a parameter is NULL is compiled in. */
  #node(expr: Expr): Expr {
    const { type, args } = expr;
    if (expr.kind === 'lookup') {
      const { table } = expr;
      const slot = this.#arguments.add('table', table.values);
      return { kind: 'element', type, args, slot, first: table.first, domain: tableDomain(table) };
    }
    if (expr.kind !== 'literal' || !expr.parameter) return expr;
    if (expr.value === null) return literal(type, null);
    return { kind: 'parameter', type, args, slot: this.#arguments.add('scalar', expr.value) };
  }
}
