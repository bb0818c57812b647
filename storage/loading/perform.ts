import { withBlocks } from '../block.ts';
import { readPiece } from '../delimited/piece.ts';
import { Memory } from '../memory.ts';
import { GroupBuilder } from '../segments/group-builder.ts';
import { portableGroup, storeGroup } from './portable-groups.ts';
import { valuesOf } from './portable-values.ts';
import type { Outcome, Task } from './task.ts';

/** Holds the segments of this thread's task until they are copied out. */
let memory: Memory | undefined;

/** Performs a task, on any thread. */
export function perform({ input, columns, model: portable }: Task): Outcome | undefined {
  try {
    memory ??= new Memory();
    return withBlocks(memory, (blocks) => {
      const model = portable && storeGroup(portable, undefined, blocks);
      const destination = { columns, after: model ? [model] : [], blocks };
      const builder = new GroupBuilder(destination, 'piece' in input ? input.piece.records : 0);
      if ('values' in input) builder.addValues(valuesOf(input.values));
      const counts = 'piece' in input ? readPiece(input.piece, builder) : undefined;
      if ('piece' in input && !counts) return undefined;
      return { counts, groups: builder.finish().map((group) => portableGroup(group, model)) };
    });
  } catch {
    // The main thread meets the same fault when it does the work again, and knows where in the input that is.
    return undefined;
  }
}
