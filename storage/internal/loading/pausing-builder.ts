import type { Pause } from '../../../ir/resumable.ts';
import type { RowGroup } from '../segment.ts';
import { DeferringBuilder } from '../segments/deferring-builder.ts';
import type { GroupBuilder, GroupDestination } from '../segments/group-builder.ts';

/** The builder of a load, which gives the event loop its turns. */
export class PausingBuilder extends DeferringBuilder {
  constructor(
    destination: GroupDestination,
    maxRows: number,
    private readonly pause: Pause,
    columns?: GroupBuilder['columns'],
  ) {
    super(destination, maxRows, columns);
  }

  /** Pauses, and compresses the group that waits, if one does. */
  async catchUp(): Promise<void> {
    await this.pause();
    for (const _ of this.compressing()) await this.pause();
  }

  /** Takes the place of `finish`. */
  async complete(): Promise<RowGroup[]> {
    await this.catchUp();
    this.endGroup(false);
    await this.catchUp();
    return this.finish();
  }
}
