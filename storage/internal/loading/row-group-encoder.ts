import { expected } from '../../../ir/errors.ts';
import type { Pause } from '../../../ir/resumable.ts';
import { type InputSplit, readSplit } from '../../external/delimited/input-split.ts';
import type { SplitEncoder } from '../../external/parquet/load/split-encoder.ts';
import { BlockScope } from '../../memory/block.ts';
import { Memory } from '../../memory/memory.ts';
import type { RowGroup } from '../segment.ts';
import type { GroupDestination, LazyGroup } from '../segments/group-builder.ts';
import { type Loans, lazyGroupOf } from '../transient/transient-group.ts';
import { PausingBuilder } from './pausing-builder.ts';
import { portableGroups, storeGroup } from './portable-groups.ts';
import { valuesOf } from './portable-values.ts';
import type { EncodedGroups, RowGroupInput, RowGroupTask } from './row-group-task.ts';

/** Loans stay on the main thread, which puts them in the places of these. They have no bytes to be sent back. */
function standIns(model: RowGroup | undefined): Loans {
  const segment = (column: number) => expected(model, 'model').segments[column];
  return { segment, dictionary: (column) => ({ block: segment(column).block, values: () => [], codeOf: () => -1 }) };
}

/** Runs the row group tasks of one thread. It keeps its buffers from one to the next, as fresh memory is slow. */
export class RowGroupEncoder {
  /** Holds a task's segments until they are copied out. */
  private readonly memory = new Memory();
  private spare: { readonly shape: string; readonly columns: PausingBuilder['columns'] } | undefined;
  private pages: SplitEncoder | undefined;

  /** A split gives nothing if it would change what the file's reader has guessed. */
  async run(
    { input, columns, model: portable, parcel }: RowGroupTask,
    pause: Pause,
  ): Promise<EncodedGroups | undefined> {
    const blocks = new BlockScope(this.memory);
    try {
      const model = portable && storeGroup(portable, undefined, blocks);
      const destination = { columns, after: model ? [model] : [], blocks };
      const made = await this.make(input, model, destination, pause);
      return made && { ...made, groups: portableGroups(made.groups, model, parcel) };
    } finally {
      blocks.close();
    }
  }

  private async make(input: RowGroupInput, model: RowGroup | undefined, destination: GroupDestination, pause: Pause) {
    if ('split' in input) return this.read(input.split, destination, pause);
    if ('values' in input) return this.encode(valuesOf(input.values), destination, pause);
    if ('transient' in input) return this.encode(lazyGroupOf(input.transient, standIns(model)), destination, pause);
    this.pages ??= new (await import('../../external/parquet/load/split-encoder.ts')).SplitEncoder(this.memory);
    return this.pages.encode(input.pages, destination, pause);
  }

  private async read(split: InputSplit, destination: GroupDestination, pause: Pause) {
    const shape = JSON.stringify([split.records, destination.columns]);
    const columns = this.spare?.shape === shape ? this.spare.columns : undefined;
    const builder = new PausingBuilder({ ...destination, groupRows: split.records }, split.records, pause, columns);
    this.spare = undefined;
    const counts = await readSplit(split, builder);
    if (!counts) return undefined;
    await builder.catchUp();
    builder.endGroup(true);
    const groups = await builder.complete();
    this.spare = { shape, columns: builder.columns };
    return { counts, groups };
  }

  private async encode(values: LazyGroup, destination: GroupDestination, pause: Pause) {
    const builder = new PausingBuilder(destination, 0, pause);
    builder.addValues(values);
    return { groups: await builder.complete() };
  }
}
