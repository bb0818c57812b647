import { lookup, ref } from '../../expressions/build.ts';
import { domainOf, unionOf } from '../../expressions/domain.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import type { Union } from '../../plans/plan.ts';
import { INTEGER } from '../../types.ts';
import { codeIn, commonDictionary } from './codes/common-dictionary.ts';
import {
  bindingOf,
  type Demand,
  demanding,
  extend,
  type Lowering,
  type RuntimeFilter,
  type Stream,
  UNBOUNDED_ROWS,
} from './stream.ts';
import { beneath } from './streaming.ts';

/** One input of a union, with a value for each of the union's columns. */
export interface Branch {
  readonly stream: Stream;
  readonly values: readonly Expr[];
}

export function lowerUnion(lowering: Lowering, plan: Union, demand: Demand): Stream {
  const wanted = (columns: readonly Column[]) => columns.filter((_, at) => demand.columns.has(plan.columns[at]));
  const offers = demand.filters.map((offer) => takenByAll(offer, plan.inputs.length));
  const branches = plan.inputs.map((input) => {
    const columns = wanted(input.columns);
    const definitions = plan.columns.map((column, at) => ({ column, expr: ref(input.columns[at]) }));
    const stream = lowering.lower(input.plan, { ...demanding(columns), filters: beneath(offers, definitions) });
    return { stream, values: columns.map((column) => bindingOf(stream, column)) };
  });
  return unite(lowering, wanted(plan.columns), branches);
}

/** A join may rely on its filter only if each of the branches has applied it. */
function takenByAll(offer: RuntimeFilter, branches: number): RuntimeFilter {
  let taken = 0;
  return {
    ...offer,
    accept() {
      if (++taken === branches) offer.accept();
    },
  };
}

/** Ends every branch by computing the same columns, so that all can share the operators that follow. */
export function unite(lowering: Lowering, columns: readonly Column[], branches: readonly Branch[]): Stream {
  const bindings = new Map<Column, Expr>();
  const united = columns.map((column, at) => {
    const originals = branches.map(({ values }) => values[at]);
    const dictionary = commonDictionary(originals);
    const values = dictionary
      ? originals.map((value) => codeIn(dictionary, value, lowering.specialiser.translate))
      : originals;
    const stored = {
      name: column.name,
      type: dictionary ? INTEGER : column.type,
      domain: unionOf(values.map(domainOf)),
    };
    bindings.set(column, dictionary ? lookup(dictionary, ref(stored)) : ref(stored));
    return { column: stored, values };
  });
  const pipelines = branches.flatMap(({ stream }, at) => {
    const definitions = united.map(({ column, values }) => ({ column, expr: values[at] }));
    return extend(stream, { kind: 'compute', definitions }).pipelines;
  });
  const maxRows = branches.reduce((sum, { stream }) => sum + stream.maxRows, 0);
  return { pipelines, bindings, maxRows: Math.min(maxRows, UNBOUNDED_ROWS), unique: new Set(), clustered: new Set() };
}
