import type { Entry } from '../../codegen/abi/run.ts';
import { variantsOf } from '../../codegen/scan/variant.ts';
import { expected } from '../../ir/errors.ts';
import {
  type Pipeline,
  type Program,
  type Repeat,
  type ScanSource,
  type Step,
  storesOf,
} from '../../ir/pipelines/program.ts';
import type { Store } from '../../ir/pipelines/stores.ts';
import { GROUP_ROWS } from '../../storage/encodings/encoded.ts';
import { storedTable } from '../../storage/table.ts';
import { GroupPins } from './pinning.ts';
import type { QueryRun } from './query-run.ts';

/**
 * Runs a program's steps in order. A pipeline's function is called once for each morsel: a row group, or as many
 * records. Between calls the query can be stopped, and the WebAssembly engine can swap in optimised code.
 */
export class Scheduler {
  /** The time spent in each pipeline. */
  readonly milliseconds = new Map<Pipeline, number>();
  private readonly run: QueryRun;
  private readonly checkpoint: () => void;
  /** The records that the current round of a recursion reads. */
  private readonly recent = new Map<Store, readonly [number, number]>();
  private latest: Pipeline | undefined;

  constructor(run: QueryRun, checkpoint: () => void) {
    this.run = run;
    this.checkpoint = checkpoint;
  }

  /** Runs all steps, and frees each store after its last use. */
  runProgram({ steps, result }: Program): void {
    const lastUse = new Map(steps.flatMap((step) => storesOf(step).map((store) => [store, step] as const)));
    lastUse.delete(result.store);
    for (const step of steps) {
      this.runStep(step);
      for (const store of storesOf(step)) if (lastUse.get(store) === step) this.run.drop(store);
    }
  }

  /** The time for finishing a store goes to the pipeline that filled it. */
  private runStep(step: Step): void {
    if (step.kind === 'repeat') {
      this.repeat(step);
      return;
    }
    const start = performance.now();
    if (step.kind === 'finish') this.run.state(step.store).finish();
    else this.runPipeline(step);
    this.latest = step.kind === 'pipeline' ? step : expected(this.latest, 'pipeline');
    this.milliseconds.set(this.latest, (this.milliseconds.get(this.latest) ?? 0) + performance.now() - start);
  }

  private repeat({ store, scratch, steps }: Repeat): void {
    const state = this.run.state(store);
    for (let read = 0; read < state.count && !state.isComplete; ) {
      this.recent.set(store, [read, state.count]);
      read = state.count;
      for (const each of scratch) this.run.drop(each);
      for (const step of steps) this.runStep(step);
    }
  }

  private runPipeline(pipeline: Pipeline): void {
    const { run } = this;
    const { source, sink } = pipeline;
    const entries = expected(run.module.linkage.pipelines.get(run.compiled(pipeline)), 'code of a pipeline');
    const target = sink.kind === 'discard' ? undefined : run.state(sink.store);
    const [first, end] = this.extentOf(source);
    const stride = source.kind === 'scan' ? 1 : GROUP_ROWS;
    for (let at = first; at < end && !target?.isComplete; at += stride) {
      this.checkpoint();
      if (source.kind === 'scan') this.scanGroup(source, at, entries);
      else run.call(expected(entries.get(''), 'code of a pipeline'), at, Math.min(at + stride, end));
      run.endMorsel();
    }
    run.endPipeline();
  }

  /** The row groups or the records that a source yields. */
  private extentOf(source: Pipeline['source']): readonly [number, number] {
    if (source.kind === 'scan') return [0, storedTable(source.table).groups.length];
    if (source.kind === 'numbers') return [0, source.count];
    if (source.kind === 'values') return [0, source.rows.length];
    if (source.recent) return expected(this.recent.get(source.store), 'round of a recursion');
    return [source.skip, this.run.count(source.store)];
  }

  private scanGroup(scan: ScanSource, index: number, entries: ReadonlyMap<string, Entry>): void {
    const { run } = this;
    const entry = expected(entries.get(variantsOf(scan).byGroup[index].key), 'variant of a scan');
    const pins = new GroupPins(run, scan, index);
    run.group = pins;
    try {
      if (!entry.skips.some((skips) => skips(run))) run.call(entry, 0, storedTable(scan.table).groups[index].rows);
    } finally {
      pins.release();
    }
  }
}
