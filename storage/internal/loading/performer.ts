import type { Pause } from '../../../ir/resumable.ts';
import { type Piece, readPiece } from '../../external/delimited/piece.ts';
import { BlockScope } from '../../memory/block.ts';
import { Memory } from '../../memory/memory.ts';
import type { Destination } from '../segments/group-builder.ts';
import { PausingBuilder } from './pausing-builder.ts';
import { portableGroup, storeGroup } from './portable-groups.ts';
import { type PortableValues, valuesOf } from './portable-values.ts';
import type { Outcome, Task } from './task.ts';

/** Performs the tasks of one thread. It keeps its buffers from one to the next, as fresh memory is slow. */
export class Performer {
  /** Holds a task's segments until they are copied out. */
  private readonly memory = new Memory();
  private spare: { readonly shape: string; readonly columns: PausingBuilder['columns'] } | undefined;

  /** A worker has no need to pause. */
  constructor(private readonly pause: Pause = async () => {}) {}

  async perform({ input, columns, model: portable }: Task): Promise<Outcome | undefined> {
    const blocks = new BlockScope(this.memory);
    try {
      const model = portable && storeGroup(portable, undefined, blocks);
      const destination = { columns, after: model ? [model] : [], blocks };
      const made = await ('piece' in input
        ? this.read(input.piece, destination)
        : this.encode(input.values, destination));
      return made && { ...made, groups: made.groups.map((group) => portableGroup(group, model)) };
    } catch {
      // The main thread meets the same fault when it does the work again, and knows where in the input that is.
      return undefined;
    } finally {
      blocks.close();
    }
  }

  private async read(piece: Piece, destination: Destination) {
    const shape = JSON.stringify([piece.records, destination.columns]);
    const columns = this.spare?.shape === shape ? this.spare.columns : undefined;
    const builder = new PausingBuilder(
      { ...destination, groupRows: piece.records },
      piece.records,
      this.pause,
      columns,
    );
    this.spare = undefined;
    const counts = await readPiece(piece, builder);
    if (!counts) return undefined;
    const groups = await builder.complete();
    this.spare = { shape, columns: builder.columns };
    return { counts, groups };
  }

  private async encode(values: PortableValues, destination: Destination) {
    const builder = new PausingBuilder(destination, 0, this.pause);
    builder.addValues(valuesOf(values));
    return { groups: await builder.complete() };
  }
}
