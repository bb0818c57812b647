import { expected } from '../ir/errors.ts';
import { GROUP_ROWS } from '../ir/formats/encoded.ts';
import { type Pipeline, type PipelineSource, type Program, pipelinesOf } from '../ir/pipelines/program.ts';
import type { Store } from '../ir/pipelines/stores.ts';
import { pipelineKey, storeKey } from '../ir/pipelines/templates/key.ts';
import { type LiftedTemplate, liftPipeline, liftStore } from '../ir/pipelines/templates/lift.ts';
import type { SlotArguments } from '../ir/pipelines/templates/slots.ts';
import type { PipelineTemplate } from '../ir/pipelines/templates/template.ts';
import { sortWords } from './abi/sort-words.ts';
import { isChained } from './abi/store-layout.ts';
import type { Kernel, KernelSource } from './kernel.ts';
import { consumerOf } from './operators/pipeline.ts';
import { produceRecords } from './operators/records.ts';
import { produceScan } from './scan/scan.ts';
import { type Variant, variantsOf } from './scan/variant.ts';
import { emitCompaction } from './stores/groups/array.ts';
import {
  emitGroupMerge,
  emitPartitionMerge,
  emitUnmergedCopy,
  MERGE_PARAMETERS,
  PARTITION_PARAMETERS,
  UNMERGED_PARAMETERS,
} from './stores/groups/merge.ts';
import { COMBINE_PARAMETERS, emitCombining, emitGathering, GATHER_PARAMETERS } from './stores/groups/partitions.ts';
import { emitImport } from './stores/import.ts';
import { emitKeyNotes, emitLinks } from './stores/joins/hash-join-build.ts';
import { emitRanks } from './stores/joins/ranks.ts';
import { emitMergeRuns, MERGE_RUNS_PARAMETERS } from './stores/sorting/merge-sort.ts';
import { emitNumbering, emitPeerCount } from './stores/sorting/positions.ts';
import { emitRadixSort, RADIX_PARAMETERS } from './stores/sorting/radix-sort.ts';
import { SPLIT_PARAMETERS, splitPass } from './stores/sorting/radix-split.ts';
import type { I32 } from './wasm/int.ts';

/**
 * One exported function, before it is generated: a pipeline for one combination of formats, or a step in the
 * maintenance of a store. Code is cached by the unit, so a query compiles only those that no earlier one needed.
 */
export interface CompilationUnit extends KernelSource {
  /** Units with equal keys have the same code. */
  readonly key: string;
  /** It will probably not be called, and is best compiled only when it is. */
  readonly isUnlikely?: boolean;
}

/** Some functions by their roles, and the arguments for their slots. */
export interface Functions<Role, Fn> {
  readonly arguments: SlotArguments;
  readonly byRole: ReadonlyMap<Role, Fn>;
}

/** A pipeline's roles are the keys of its variants, or '' if it scans no table. */
export interface PipelineUnits extends Functions<string, CompilationUnit> {
  /** The unit for a variant of its scan, whether or not that was foreseen. */
  unitFor(variant?: Variant): CompilationUnit;
}

/** What a program is run with. */
export interface ProgramUnits {
  readonly pipelines: ReadonlyMap<Pipeline, PipelineUnits>;
  readonly stores: ReadonlyMap<Store, Functions<StoreRole, CompilationUnit>>;
  /** In the order in which they first run. */
  readonly all: readonly CompilationUnit[];
}

/** The functions that a store may need besides those that fill it. */
export type StoreRole = RowRole | JoinRole | GroupRole | 'import';

type RowRole = 'bound' | 'count' | 'scatter' | 'radix_sort' | 'merge_runs' | 'number' | 'count_peers';
type JoinRole = 'note_keys' | 'rank_keys' | 'link';
type GroupRole = 'merge' | 'merge_partition' | 'copy_unmerged' | 'compact' | 'combine' | 'gather';

/** How a program will be run. */
export interface RunKind {
  /** Several threads may run it. */
  readonly parallel: boolean;
  /** It takes over from the interpreter. */
  readonly imports: boolean;
}

/** The parameters of a function that works on the records between two addresses. */
const SPAN = ['from', 'end'];

export function unitsOf(program: Program, kind: RunKind): ProgramUnits {
  const pipelines = new Map<Pipeline, PipelineUnits>();
  const stores = new Map<Store, Functions<StoreRole, CompilationUnit>>();
  const all: CompilationUnit[] = [];
  const listed = <Units extends Functions<unknown, CompilationUnit>>(units: Units) => {
    all.push(...units.byRole.values());
    return units;
  };
  for (const pipeline of pipelinesOf(program.steps)) {
    const { sink } = pipeline;
    pipelines.set(pipeline, listed(pipelineUnits(pipeline, liftPipeline(pipeline))));
    if (sink.kind !== 'discard' && !stores.has(sink.store))
      stores.set(sink.store, listed(storeUnits(sink.store, kind, isSmall(pipeline.source))));
  }
  return { pipelines, stores, all };
}

/** Whether one thread is expected to read it alone. */
const isSmall = (source: PipelineSource): boolean =>
  source.kind === 'scan' ? source.table.rowCount < 2 * GROUP_ROWS : source.kind !== 'store' || !source.store.isLarge;

function pipelineUnits(
  { source: original, sink }: Pipeline,
  { template, arguments: args }: LiftedTemplate<PipelineTemplate>,
): PipelineUnits {
  const from =
    original.kind === 'scan' ? original.table.name : 'store' in original ? original.store.name : original.kind;
  const name = `${from}->${sink.kind === 'discard' ? sink.kind : `${sink.kind}:${sink.store.name}`}`;
  const key = pipelineKey(template);
  const { source } = template;
  const unitFor = (variant?: Variant): CompilationUnit => ({
    key: `[${variant?.key ?? ''}]${key}`,
    name,
    template,
    parameters: ['start', 'end'],
    emit(kernel, rows) {
      kernel.hasLongRows = template.hasLongRows === true;
      const consumer = consumerOf(kernel, template);
      if (source.kind === 'scan') produceScan(kernel, source, expected(variant, 'variant'), rows, consumer);
      else produceRecords(kernel, source, rows, consumer);
    },
  });
  const variants = original.kind === 'scan' ? variantsOf(original).distinct : [undefined];
  return { arguments: args, byRole: new Map(variants.map((each) => [each?.key ?? '', unitFor(each)])), unitFor };
}

function storeUnits(
  store: Store,
  { parallel, imports }: RunKind,
  hasSmallSource: boolean,
): Functions<StoreRole, CompilationUnit> {
  const { template, arguments: args } = liftStore(store);
  const key = storeKey(template);
  const byRole = new Map<StoreRole, CompilationUnit>();
  const add = <S extends Store>(
    role: StoreRole,
    own: S,
    emit: (kernel: Kernel, store: S, args: I32[]) => void,
    parameters: readonly string[] = SPAN,
  ) => {
    const name = `${role}:${store.name}`;
    const isUnlikely = role === 'merge' && hasSmallSource;
    byRole.set(role, {
      key: role + key,
      isUnlikely,
      name,
      template,
      parameters,
      emit: (kernel, each) => emit(kernel, own, each),
    });
  };
  if (imports) add('import', store, emitImport);
  switch (store.kind) {
    case 'rows':
      if (sortWords(store).length > 0) {
        for (const pass of ['bound', 'count', 'scatter'] as const) add(pass, store, splitPass(pass), SPLIT_PARAMETERS);
        add('radix_sort', store, emitRadixSort, RADIX_PARAMETERS);
      } else if (store.order.length > 0) add('merge_runs', store, emitMergeRuns, MERGE_RUNS_PARAMETERS);
      if (store.window) add('number', store, emitNumbering);
      if (store.window && 'peerGroup' in store.window.positions) add('count_peers', store, emitPeerCount);
      break;
    case 'join':
      if (!isChained(store)) break;
      if (store.keySet) add('note_keys', store, emitKeyNotes);
      if (store.layout === 'ranked') add('rank_keys', store, emitRanks, []);
      add('link', store, emitLinks);
      break;
    case 'groups':
      if (store.layout === 'partitioned') {
        add('combine', store, emitCombining, COMBINE_PARAMETERS);
        add('gather', store, emitGathering, GATHER_PARAMETERS);
      } else if (parallel && store.layout === 'hash' && store.isLarge) {
        add('merge_partition', store, emitPartitionMerge, PARTITION_PARAMETERS);
        add('copy_unmerged', store, emitUnmergedCopy, UNMERGED_PARAMETERS);
      } else if (parallel) add('merge', store, emitGroupMerge, MERGE_PARAMETERS);
      if (store.layout === 'array') add('compact', store, emitCompaction);
  }
  return { arguments: args, byRole };
}
