import { ref } from '../expressions/build.ts';
import type { Column } from '../expressions/expression.ts';
import { columnsIn } from '../expressions/traverse.ts';
import { COUNT } from '../functions/aggregate/accumulators.ts';
import {
  type Operator,
  type PipelineSource,
  type Program,
  type ProgramStep,
  pipelinesOf,
  type ScanFilter,
  type Sink,
} from './program.ts';
import { expressionsRead } from './reads.ts';
import type { GroupStore, JoinStore, RowStore, Store } from './stores.ts';

/**
 * A store is lowered before its readers, and so with all that they might want. This drops what none of them took: a
 * key set that only a scan would test, a window's peers, and the count that tells when a sum is NULL.
 */
export function trimStores(program: Program): Program {
  const trimmer = new Trimmer(program);
  const { steps, result } = program;
  return {
    ...program,
    steps: steps.map((step) => trimmer.step(step)),
    result: { ...result, store: trimmer.store(result.store) },
  };
}

class Trimmer {
  readonly #read: ReadonlySet<Column>;
  readonly #tested = new Set<Store>();
  /** For a grouping, the position of its count of rows; -1 if it has none. */
  readonly #rowCounts = new Map<GroupStore, number>();
  readonly #rows = remembering((store: RowStore) => this.#trimRows(store));
  readonly #join = remembering((store: JoinStore) => this.#trimJoin(store));
  readonly #groups = remembering((store: GroupStore) => ({
    ...store,
    aggregates: this.#wanted(store, store.aggregates),
  }));

  constructor({ steps, outputs }: Program) {
    const pipelines = pipelinesOf(steps);
    const stages = pipelines.flatMap(({ operators, sink }) => [...operators, sink]);
    this.#read = columnsIn([...stages.flatMap(expressionsRead), ...outputs.map(({ column }) => ref(column))]);
    for (const { source, sink } of pipelines) {
      if (source.kind === 'scan') for (const each of source.filters) if ('store' in each) this.#tested.add(each.store);
      if (sink.kind !== 'group') continue;
      const at = sink.store.aggregates.findIndex(({ accumulator }, i) => accumulator === COUNT && !sink.args[i][0]);
      this.#rowCounts.set(sink.store, at);
    }
  }

  step(step: ProgramStep): ProgramStep {
    if (step.kind === 'finish') return { ...step, store: this.store(step.store) };
    if (step.kind === 'repeat') {
      const { store, scratch, steps } = step;
      return {
        ...step,
        store: store.kind === 'rows' ? this.#rows(store) : this.#groups(store),
        scratch: scratch.map((each) => this.store(each)),
        steps: steps.map((each) => this.step(each)),
      };
    }
    const operators = step.operators.map((operator) => this.#operator(operator));
    return { ...step, source: this.#source(step.source), operators, sink: this.#sink(step.sink) };
  }

  store(store: Store): Store {
    return store.kind === 'rows' ? this.#rows(store) : store.kind === 'join' ? this.#join(store) : this.#groups(store);
  }

  #trimRows(store: RowStore): RowStore {
    if (!store.window) return store;
    const { row, size, ...peers } = store.window.positions;
    if (Object.values<Column>(peers).some((column) => this.#read.has(column))) return store;
    return { ...store, window: { ...store.window, positions: { row, size } } };
  }

  #trimJoin(store: JoinStore): JoinStore {
    const isForScans = store.layout === 'hash' || store.layout === 'direct';
    return isForScans && !this.#tested.has(store) ? { ...store, keySet: undefined } : store;
  }

  /** Of a list with an item for each aggregate, those that stay. */
  #wanted<T>(store: GroupStore, items: readonly T[]): readonly T[] {
    const at = this.#rowCounts.get(store) ?? -1;
    const column = store.aggregates[at]?.columns[0];
    return !column || this.#read.has(column) || column === store.rowCount ? items : items.toSpliced(at, 1);
  }

  #source(source: PipelineSource): PipelineSource {
    if (source.kind === 'store') return { ...source, store: this.store(source.store) };
    const filter = (each: ScanFilter) => (each.kind === 'keys' ? { ...each, store: this.#join(each.store) } : each);
    return source.kind === 'scan' ? { ...source, filters: source.filters.map(filter) } : source;
  }

  #operator(operator: Operator): Operator {
    return operator.kind === 'probe' ? { ...operator, store: this.#join(operator.store) } : operator;
  }

  #sink(sink: Sink): Sink {
    switch (sink.kind) {
      case 'collect':
        return { ...sink, store: this.#rows(sink.store) };
      case 'build':
        return { ...sink, store: this.#join(sink.store) };
      case 'group':
        return { ...sink, store: this.#groups(sink.store), args: this.#wanted(sink.store, sink.args) };
      case 'discard':
        return sink;
    }
  }
}

/** Stores are told apart by identity, so each is trimmed once. */
function remembering<S extends Store>(trim: (store: S) => S): (store: S) => S {
  const trimmed = new Map<S, S>();
  return (store) => {
    const known = trimmed.get(store) ?? trim(store);
    trimmed.set(store, known);
    return known;
  };
}
