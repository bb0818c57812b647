import { expected } from '../../errors.ts';
import { ref } from '../../expressions/build.ts';
import { columnDomain } from '../../expressions/domain.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { FIRST } from '../../functions/aggregate/accumulators.ts';
import { comparable } from '../../functions/typing/comparison.ts';
import { hasComparisonKey } from '../../functions/typing/type-classes.ts';
import type { RecentRows, Recursion, Relation, SharedScan } from '../../plans/plan.ts';
import type { Sink } from '../program.ts';
import type { GroupStore, RowStore, StoredAggregate } from '../stores.ts';
import { collect } from './ordering.ts';
import {
  bindingOf,
  type Demand,
  demanding,
  drain,
  fill,
  type Lowering,
  readStore,
  type Stream,
  streamOf,
  UNBOUNDED_ROWS,
} from './stream.ts';

const lowerRelation = (lowering: Lowering, { plan, columns }: Relation): Stream =>
  lowering.lower(plan, demanding(columns));

function renamed(stream: Stream, from: readonly Column[], to: readonly Column[]): Stream {
  return { ...stream, bindings: new Map(to.map((column, at) => [column, bindingOf(stream, from[at])])) };
}

/** The first reader stores the relation; all read that store. */
export function lowerShared(lowering: Lowering, { name, source, columns }: SharedScan): Stream {
  const stream = lowering.known.get(source) ?? stored(lowering, source, name);
  lowering.known.set(source, stream);
  return renamed(stream, source.columns, columns);
}

/** Groups lie in a store already. */
function stored(lowering: Lowering, source: Relation, name: string): Stream {
  const stream = lowerRelation(lowering, source);
  if (source.plan.kind === 'aggregate') return stream;
  return collect(lowering, source.plan, stream, demanding(source.columns), [], name);
}

/** The store in which a recursion gathers its rows, and the sink that adds a row to it. */
interface Gathering {
  readonly store: RowStore | GroupStore;
  adding(values: Expr[]): Sink;
}

function allRows(name: string, columns: readonly Column[], limit: Demand['limit']): Gathering {
  const store: RowStore = { kind: 'rows', name, format: 'bytes', columns, order: [], limit };
  return { store, adding: (values) => ({ kind: 'collect', store, values }) };
}

/** A value with a comparison key is grouped by that, and the group keeps the first of the equal values. */
function distinctRows(name: string, columns: readonly Column[]): Gathering {
  const hasKey = ({ type }: Column | Expr) => hasComparisonKey(type);
  const keys = columns.map((column) =>
    hasKey(column) ? unknown({ name: column.name, type: comparable(ref(column)).type }) : column,
  );
  const aggregates = columns.filter(hasKey).map(
    (column): StoredAggregate => ({
      accumulator: FIRST,
      columns: [column],
      operandTypes: [column.type],
      mayOverflow: false,
    }),
  );
  const store: GroupStore = { kind: 'groups', name, format: 'bytes', layout: 'hash', keys, aggregates };
  const adding = (values: Expr[]): Sink => {
    const args = values.filter(hasKey).map((value) => [value]);
    return { kind: 'group', store, keys: values.map(comparable), args };
  };
  return { store, adding };
}

/** A column that may hold any value of its type. */
const unknown = ({ name, type }: Column): Column => ({ name, type, domain: columnDomain({ name, type }) });

/**
 * All rows go into one growing store, whose newest range is what the next round reads. A round writes to a store
 * of its own first, so that no pipeline reads what it writes. For UNION the growing store is a grouping.
 * For UNION ALL a limit stops its growth, and so ends a recursion that would go on for ever.
 */
export function lowerRecursion(lowering: Lowering, plan: Recursion, { limit }: Demand): Stream {
  const columns = plan.columns.map(unknown);
  const name = lowering.name(plan.label.name);
  const { store, adding } = plan.distinct ? distinctRows(name, columns) : allRows(name, columns, limit);
  const valuesOf = (stream: Stream, relation: Relation) => relation.columns.map((column) => bindingOf(stream, column));
  const bindings = new Map(plan.columns.map((column, at) => [column, ref(columns[at])]));

  const initial = lowerRelation(lowering, plan.initial);
  drain(lowering, initial, adding(valuesOf(initial, plan.initial)));

  const recent = streamOf({ ...readStore(store), recent: true }, bindings, UNBOUNDED_ROWS);
  const round = lowering.nested(plan.label, recent);
  const step = lowerRelation(round, plan.step);
  const found: RowStore = {
    kind: 'rows',
    name: lowering.name('round'),
    format: 'bytes',
    columns: plan.columns.map(unknown),
    order: [],
  };
  fill(round, step, { kind: 'collect', store: found, values: valuesOf(step, plan.step) });
  drain(round, streamOf(readStore(found), new Map(), UNBOUNDED_ROWS), adding(found.columns.map(ref)));
  const scratch = round.steps.flatMap((each) => (each.kind === 'pipeline' ? [] : [each.store]));
  lowering.steps.push({ kind: 'repeat', store, scratch, steps: round.steps });
  return streamOf(readStore(store), bindings, UNBOUNDED_ROWS);
}

export function lowerRecent(lowering: Lowering, { label, columns }: RecentRows): Stream {
  const stream = expected(lowering.known.get(label), `recursion ${label.name}`);
  return renamed(stream, [...stream.bindings.keys()], columns);
}
