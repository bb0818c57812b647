import type { Segment } from '../segment.ts';
import { GroupBuilder, type LazyGroup } from './group-builder.ts';

/** A builder whose caller can pause after each column that it compresses, as a whole group of a wide table takes seconds. */
export class DeferringBuilder extends GroupBuilder {
  private waiting: LazyGroup | undefined;

  /** A group's values still lie in the columns' builders, so no more may be added until it is compressed. */
  get isBehind(): boolean {
    return this.waiting !== undefined;
  }

  override addValues(group: LazyGroup): void {
    this.waiting = group;
  }

  /** Compresses the group that waits, if one does. After each column it yields the number of rows. */
  *compressing(): Generator<number> {
    const { waiting } = this;
    if (!waiting) return;
    const segments: Segment[] = [];
    for (const segment of this.segmentsOf(waiting)) {
      segments.push(segment);
      yield waiting.rows;
    }
    this.waiting = undefined;
    this.addSegments(waiting, segments);
  }
}
