import { withBlocks } from '../block.ts';
import { type Piece, readPiece } from '../delimited/piece.ts';
import { Memory } from '../memory.ts';
import { type Destination, GroupBuilder } from '../segments/group-builder.ts';
import { portableGroup, storeGroup } from './portable-groups.ts';
import { type PortableValues, valuesOf } from './portable-values.ts';
import type { Outcome, Task } from './task.ts';

/** Performs the tasks of one thread. It keeps its buffers from one to the next, as fresh memory is slow. */
export class Performer {
  /** Holds a task's segments until they are copied out. */
  private readonly memory = new Memory();
  private spare: { readonly shape: string; readonly columns: GroupBuilder['columns'] } | undefined;

  perform({ input, columns, model: portable }: Task): Outcome | undefined {
    try {
      return withBlocks(this.memory, (blocks) => {
        const model = portable && storeGroup(portable, undefined, blocks);
        const destination = { columns, after: model ? [model] : [], blocks };
        const made = 'piece' in input ? this.read(input.piece, destination) : encode(input.values, destination);
        return made && { ...made, groups: made.groups.map((group) => portableGroup(group, model)) };
      });
    } catch {
      // The main thread meets the same fault when it does the work again, and knows where in the input that is.
      return undefined;
    }
  }

  private read(piece: Piece, destination: Destination) {
    const shape = JSON.stringify([piece.records, destination.columns]);
    const builder = new GroupBuilder(
      destination,
      piece.records,
      this.spare?.shape === shape ? this.spare.columns : undefined,
    );
    this.spare = undefined;
    const counts = readPiece(piece, builder);
    if (!counts) return undefined;
    const groups = builder.finish();
    this.spare = { shape, columns: builder.columns };
    return { counts, groups };
  }
}

function encode(values: PortableValues, destination: Destination) {
  const builder = new GroupBuilder(destination, 0);
  builder.addValues(valuesOf(values));
  return { groups: builder.finish() };
}
