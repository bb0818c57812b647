import { estimateRows } from '../../optimiser/estimates/cardinality.ts';
import type { Limit, Plan, Sort, SortKey } from '../../plans/plan.ts';
import type { RowStore, StoredKey } from '../stores.ts';
import { codeOrValue } from './codes/dictionaries.ts';
import { Projection } from './projection.ts';
import {
  alsoReading,
  type Demand,
  demanded,
  demanding,
  fill,
  type Lowering,
  nameOf,
  readStore,
  type Stream,
  storeFormatFor,
  streamOf,
} from './stream.ts';

export function lowerSort(lowering: Lowering, { input, keys }: Sort, demand: Demand): Stream {
  const exprs = keys.map(({ expr }) => expr);
  const stream = lowering.lower(input, alsoReading(demand, exprs));
  return collect(lowering, input, stream, demand, keys);
}

export function lowerLimit(lowering: Lowering, { input, offset, count }: Limit, demand: Demand): Stream {
  const limit = count === undefined ? undefined : offset + count;
  const wanted = { ...demanding(demand.columns), limit };
  const stream = lowering.lower(input, wanted);
  const limited = hasMet(stream, limit) ? stream : collect(lowering, input, stream, wanted, []);
  const pipelines = limited.pipelines.map((pipeline) => ({
    ...pipeline,
    source: { ...pipeline.source, skip: offset },
  }));
  return { ...limited, pipelines };
}

/** Whether the stream is the rows of a store that already holds no more than the limit, as after a top-N sort. */
function hasMet({ pipelines }: Stream, limit: number | undefined): boolean {
  const [{ source, operators }] = pipelines;
  if (pipelines.length > 1 || source.kind !== 'store' || source.store.kind !== 'rows') return false;
  const whole = source.skip === 0 && !source.recent && operators.every(({ kind }) => kind === 'compute');
  return whole && (source.store.limit ?? Infinity) <= (limit ?? Infinity);
}

/** Stores the demanded columns, sorted and cut to the demand's limit, and returns the stream that reads them. */
export function collect(
  lowering: Lowering,
  plan: Plan,
  stream: Stream,
  demand: Demand,
  keys: readonly SortKey[],
  name?: string,
): Stream {
  const { limit } = demand;
  const projection = new Projection(lowering, stream);
  const bindings = projection.projectAll(demanded(stream, demand.columns));
  const order = storedKeys(lowering, stream, keys, projection);
  const hint = name ?? (order.length > 0 ? 'sorted' : 'rows');
  const { columns } = projection;
  const store: RowStore = {
    kind: 'rows',
    name: lowering.name(hint),
    ...storeFormatFor(lowering, columns, Math.min(estimateRows(plan), limit ?? Infinity)),
    columns,
    borrowed: projection.borrowed(),
    order,
    limit,
  };
  fill(lowering, stream, { kind: 'collect', store, values: projection.values });
  return {
    ...streamOf(readStore(store), bindings, stream.maxRows),
    unique: projection.inheriting(stream.unique),
    clustered: new Set(order.slice(0, 1).map(({ column }) => column)),
  };
}

export function storedKeys(
  lowering: Lowering,
  stream: Stream,
  keys: readonly SortKey[],
  projection: Projection,
): StoredKey[] {
  return keys.map(({ expr, ...ordering }) => {
    const value = codeOrValue(projection.narrow(lowering.specialiser.specialiseKey(expr, stream)));
    return { ...ordering, column: projection.columnFor(value, nameOf(expr)) };
  });
}
