import type { TransientSlice } from './transient-rows.ts';

/** A byte of symbol codes counts for so many of text. At most it stands for eight, which a segment can still hold. */
export const BYTES_PER_CODE = 3;

/** Cuts a stream of slices into groups, and copies nothing. A group ends with the row that reaches either limit. */
export abstract class SliceCutter<Slice extends TransientSlice> {
  /** The slices that fill no group yet, and their rows. */
  protected readonly waiting: Slice[] = [];
  protected rows = 0;
  private bytes = 0;

  constructor(protected readonly limits: { readonly rows: number; readonly bytes: number }) {}

  /** What a slice counts for towards the limit. */
  protected abstract bytesOf(slice: Slice): number;

  /** Hears of a group's size each time that it grows, and may refuse it by throwing. */
  protected check(_bytes: number): void {}

  /** Returns the groups that these rows have filled. */
  add(whole: Slice): Slice[][] {
    const { limits } = this;
    const groups: Slice[][] = [];
    for (let { start } = whole; start < whole.end; ) {
      const slice = this.fitting({ ...whole, start, end: Math.min(whole.end, start + limits.rows - this.rows) });
      this.waiting.push(slice);
      this.rows += slice.end - start;
      this.bytes += this.bytesOf(slice);
      this.check(this.bytes);
      if (this.rows === limits.rows || this.bytes >= limits.bytes) groups.push(this.takeRest());
      start = slice.end;
    }
    return groups;
  }

  /** Takes the slices that fill no group yet. */
  takeRest(): Slice[] {
    this.rows = this.bytes = 0;
    return this.waiting.splice(0);
  }

  /** Ends a slice with the row whose bytes fill the group, if there is one. */
  private fitting(slice: Slice): Slice {
    const fills = (end: number) => this.bytes + this.bytesOf({ ...slice, end }) >= this.limits.bytes;
    if (!fills(slice.end)) return slice;
    let { start: low, end } = slice;
    while (low + 1 < end) {
      const middle = (low + end) >>> 1;
      if (fills(middle)) end = middle;
      else low = middle;
    }
    return { ...slice, end };
  }
}
