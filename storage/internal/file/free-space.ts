interface Hole {
  start: number;
  end: number;
}

/** The unused ranges of a file. A request takes the lowest that fits, so that the end of the file tends to fall free. */
export class FreeSpace {
  /** In order, and never adjacent. The last has no end. */
  private readonly holes: Hole[];

  constructor(start: number) {
    this.holes = [{ start, end: Infinity }];
  }

  /** All from here on is free. */
  get end(): number {
    return this.holes[this.holes.length - 1].start;
  }

  /** The free bytes before the end. */
  get wastedBytes(): number {
    return this.holes.slice(0, -1).reduce((sum, { start, end }) => sum + end - start, 0);
  }

  /** Where a range of this size would go. */
  find(size: number): number {
    return this.holes.find(({ start, end }) => end - start >= size)?.start ?? this.end;
  }

  /** Takes a given range, and tells whether all of it was free. */
  take(start: number, size: number): boolean {
    const index = this.firstEndingAfter(start);
    const hole = this.holes[index];
    if (start < hole.start || start + size > hole.end) return false;
    const before = hole.start;
    hole.start = start + size;
    if (hole.start === hole.end) this.holes.splice(index, 1);
    if (before < start) this.holes.splice(index, 0, { start: before, end: start });
    return true;
  }

  /** Frees a range that was taken. */
  give(start: number, size: number): void {
    const { holes } = this;
    const index = this.firstEndingAfter(start);
    if (holes[index].start === start + size) holes[index].start = start;
    else holes.splice(index, 0, { start, end: start + size });
    if (index > 0 && holes[index - 1].end === start) holes[index - 1].end = holes.splice(index, 1)[0].end;
  }

  private firstEndingAfter(offset: number): number {
    let low = 0;
    let high = this.holes.length - 1;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.holes[middle].end > offset) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
