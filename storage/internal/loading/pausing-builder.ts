import type { Pause } from '../../../ir/resumable.ts';
import type { RowGroup, Segment } from '../segment.ts';
import { GroupBuilder, type GroupDestination, type LazyGroup } from '../segments/group-builder.ts';

/** A builder that pauses after each column that it compresses, as a whole group of a wide table takes seconds. */
export class PausingBuilder extends GroupBuilder {
  private waiting: LazyGroup | undefined;

  constructor(
    destination: GroupDestination,
    maxRows: number,
    private readonly pause: Pause,
    columns?: GroupBuilder['columns'],
  ) {
    super(destination, maxRows, columns);
  }

  /** A group's values still lie in the columns' builders, so no more may be added before {@link catchUp}. */
  get isBehind(): boolean {
    return this.waiting !== undefined;
  }

  override addValues(group: LazyGroup): void {
    this.waiting = group;
  }

  /** Pauses, and compresses the group that waits, if one does. */
  async catchUp(): Promise<void> {
    const { waiting } = this;
    await this.pause();
    if (!waiting) return;
    const segments: Segment[] = [];
    for (const segment of this.segmentsOf(waiting)) {
      segments.push(segment);
      await this.pause();
    }
    this.waiting = undefined;
    this.addSegments(waiting, segments);
  }

  /** Takes the place of `finish`. */
  async complete(): Promise<RowGroup[]> {
    await this.catchUp();
    this.endGroup(false);
    await this.catchUp();
    return this.finish();
  }
}
