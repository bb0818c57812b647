import { type Pipeline, type Program, pipelinesOf } from '../ir/pipelines/program.ts';
import type { Store } from '../ir/pipelines/stores.ts';
import type { Entry, HostFunction } from './abi/run.ts';
import { sortWords } from './abi/sort-digits.ts';
import { isChained } from './abi/store-layout.ts';
import { checkAccesses } from './checked-build.ts';
import { Kernel, type Unit } from './kernel.ts';
import { LIBRARY } from './library.ts';
import type { Consumer } from './operators/consumer.ts';
import { consumerOf } from './operators/pipeline.ts';
import { produceRecords } from './operators/records.ts';
import { produceScan } from './scan/scan.ts';
import { variantsOf } from './scan/variant.ts';
import { emitKeyNotes, emitLinks } from './stores/build.ts';
import { emitCompaction } from './stores/group-array.ts';
import {
  emitGroupMerge,
  emitPartitionMerge,
  emitUnmergedCopy,
  MERGE_PARAMETERS,
  PARTITION_PARAMETERS,
  UNMERGED_PARAMETERS,
} from './stores/group-merge.ts';
import { emitMergeRuns, MERGE_RUNS_PARAMETERS } from './stores/merge-sort.ts';
import { emitMeasuring, emitNumbering } from './stores/positions.ts';
import { emitPour } from './stores/pour.ts';
import { emitRadixSort, RADIX_PARAMETERS } from './stores/radix-sort.ts';
import { emitRanks } from './stores/ranks.ts';
import type { I32 } from './wasm/int.ts';
import { ModuleBuilder } from './wasm/module.ts';

export interface CompileOptions {
  readonly sharedMemory: boolean;
  /** Count the rows that leave each operator. */
  readonly profile: boolean;
  /** Several threads may run it. */
  readonly parallel: boolean;
  /** It takes over from the interpreter. */
  readonly pours?: boolean;
  /** Assert that each load and store is in bounds. The memory must be a `CheckedMemory`. */
  readonly checked?: boolean;
  /** Keep the names of functions and locals. */
  readonly named: boolean;
}

/** What the runtime must know to call a program's module. */
export interface Linkage {
  /** The function of each pipeline by the key of its variant, which is empty unless it scans a table. */
  readonly pipelines: ReadonlyMap<Pipeline, ReadonlyMap<string, Entry>>;
  readonly stores: ReadonlyMap<Store, StoreEntries>;
  readonly host: ReadonlyMap<string, HostFunction>;
}

/** The functions that a store needs besides those that fill it. */
export type StoreEntries = Partial<Record<RowEntry | JoinEntry | GroupEntry | 'pour', Entry>>;

type RowEntry = 'radixSort' | 'mergeRuns' | 'numberRows' | 'measureRows';
type JoinEntry = 'noteKeys' | 'rankKeys' | 'link';
type GroupEntry = 'merge' | 'mergePartition' | 'copyUnmerged' | 'compact';

/** The parameters of a function that works on the records between two addresses. */
const SPAN = ['from', 'end'];

/** Generates the module for a program, and lends it to `use`. */
export function compileProgram<T>(
  program: Program,
  options: CompileOptions,
  use: (module: ModuleBuilder, linkage: Linkage) => T,
): T {
  const module = new ModuleBuilder(options.sharedMemory, options.named, options.checked ? undefined : LIBRARY);
  try {
    const unit: Unit = { module, host: new Map(), profile: options.profile, parallel: options.parallel };
    if (options.checked) checkAccesses(module, unit.host);
    const pipelines = new Map<Pipeline, ReadonlyMap<string, Entry>>();
    const stores = new Map<Store, StoreEntries>();
    for (const pipeline of pipelinesOf(program.steps)) {
      const { sink } = pipeline;
      pipelines.set(pipeline, compilePipeline(unit, pipeline));
      if (sink.kind === 'discard' || stores.has(sink.store)) continue;
      const pour = options.pours ? compilePour(unit, sink.store) : undefined;
      stores.set(sink.store, { ...compileStore(unit, sink.store), pour });
    }
    return use(module, { pipelines, stores, host: unit.host });
  } finally {
    module.dispose();
  }
}

function compilePipeline(unit: Unit, pipeline: Pipeline): Map<string, Entry> {
  const { source, sink } = pipeline;
  const from = source.kind === 'scan' ? source.table.name : source.kind === 'store' ? source.store.name : source.kind;
  const name = `${from}->${sink.kind === 'discard' ? sink.kind : `${sink.kind}:${sink.store.name}`}`;
  const define = (produce: (kernel: Kernel, rows: I32[], consumer: Consumer) => void) =>
    Kernel.define(unit, name, ['start', 'end'], (kernel, rows) => {
      kernel.hasLongRows = pipeline.hasLongRows === true;
      produce(kernel, rows, consumerOf(kernel, pipeline));
    });
  if (source.kind !== 'scan') {
    return new Map([['', define((kernel, rows, consumer) => produceRecords(kernel, source, rows, consumer))]]);
  }
  return new Map(
    variantsOf(source).distinct.map((variant) => [
      variant.key,
      define((kernel, rows, consumer) => produceScan(kernel, source, variant, rows, consumer)),
    ]),
  );
}

const compilePour = (unit: Unit, store: Store): Entry =>
  Kernel.define(unit, `pour:${store.name}`, SPAN, (kernel, args) => emitPour(kernel, store, args));

function compileStore(unit: Unit, store: Store): StoreEntries {
  const definer =
    <S extends Store>(own: S) =>
    (verb: string, emit: (kernel: Kernel, store: S, args: I32[]) => void, parameters: readonly string[] = SPAN) =>
      Kernel.define(unit, `${verb}:${own.name}`, parameters, (kernel, args) => emit(kernel, own, args));
  switch (store.kind) {
    case 'rows': {
      const define = definer(store);
      return {
        radixSort: sortWords(store).length > 0 ? define('radix_sort', emitRadixSort, RADIX_PARAMETERS) : undefined,
        mergeRuns: store.order.length > 0 ? define('merge_runs', emitMergeRuns, MERGE_RUNS_PARAMETERS) : undefined,
        numberRows: store.window && define('number', emitNumbering),
        measureRows: store.window && define('measure', emitMeasuring),
      };
    }
    case 'join': {
      const define = definer(store);
      if (!isChained(store)) return {};
      return {
        noteKeys: store.keySet && define('note_keys', emitKeyNotes),
        rankKeys: store.layout === 'ranked' ? define('rank_keys', emitRanks, []) : undefined,
        link: define('link', emitLinks),
      };
    }
    case 'groups': {
      const define = definer(store);
      const byPartition = unit.parallel && store.layout === 'hash' && store.isLarge;
      return {
        merge: unit.parallel && !byPartition ? define('merge', emitGroupMerge, MERGE_PARAMETERS) : undefined,
        mergePartition: byPartition ? define('merge_partition', emitPartitionMerge, PARTITION_PARAMETERS) : undefined,
        copyUnmerged: byPartition ? define('copy_unmerged', emitUnmergedCopy, UNMERGED_PARAMETERS) : undefined,
        compact: store.layout === 'array' ? define('compact', emitCompaction) : undefined,
      };
    }
  }
}
