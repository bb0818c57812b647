import { expected } from '../../ir/errors.ts';

/** Four size classes for each power of two: the sizes within one differ by under a quarter. */
function classOf(size: number): number {
  const magnitude = 31 - Math.clz32(size);
  return magnitude < 2 ? size : 4 * magnitude + ((size >>> (magnitude - 2)) & 3);
}

/** Four for each of the 32 bits of a size. */
const CLASS_COUNT = 128;

/** Holes of the request's own class may be too small, so only this many are tried. */
const MAX_MISSES = 8;

/**
 * Hands out ranges of integers. A freed range merges with its free neighbours, and a request takes a hole of the
 * smallest class that fits before it moves the end of the space.
 */
export class AddressSpace {
  /** All from here on is free. */
  private end = 0;
  private readonly sizeByStart = new Map<number, number>();
  private readonly startByEnd = new Map<number, number>();
  private readonly startsByClass: (Set<number> | undefined)[] = new Array(CLASS_COUNT).fill(undefined);

  /** The start of a range that is now taken. */
  take(size: number): number {
    const start = this.findHole(size) ?? this.end;
    this.takeAt(start, size);
    return start;
  }

  /** Takes the range that begins at `start`, if all of it is free. A taken range must end there. */
  takeAt(start: number, size: number): boolean {
    if (start === this.end) this.end += size;
    else if ((this.sizeByStart.get(start) ?? 0) < size) return false;
    else {
      const spare = this.removeHole(start) - size;
      if (spare > 0) this.addHole(start + size, spare);
    }
    return true;
  }

  /** Whether a range can be taken without moving the end past `ceiling`. */
  fits(size: number, ceiling: number): boolean {
    return this.end + size <= ceiling || this.findHole(size) !== undefined;
  }

  /** Frees a range that was taken. */
  give(start: number, size: number): void {
    let end = start + size;
    if (this.sizeByStart.has(end)) end += this.removeHole(end);
    const first = this.startByEnd.get(start) ?? start;
    if (first < start) this.removeHole(first);
    if (end === this.end) this.end = first;
    else this.addHole(first, end - first);
  }

  private findHole(size: number): number | undefined {
    for (let sizeClass = classOf(size); sizeClass < CLASS_COUNT; sizeClass++) {
      const starts = this.startsByClass[sizeClass];
      if (!starts?.size) continue;
      let misses = 0;
      for (const start of starts) {
        if (this.holeSize(start) >= size) return start;
        if (++misses === MAX_MISSES) break;
      }
    }
    return undefined;
  }

  private holeSize(start: number): number {
    return expected(this.sizeByStart.get(start), 'free range');
  }

  private addHole(start: number, size: number): void {
    this.sizeByStart.set(start, size);
    this.startByEnd.set(start + size, start);
    const sizeClass = classOf(size);
    this.startsByClass[sizeClass] ??= new Set();
    this.startsByClass[sizeClass].add(start);
  }

  private removeHole(start: number): number {
    const size = this.holeSize(start);
    this.sizeByStart.delete(start);
    this.startByEnd.delete(start + size);
    this.startsByClass[classOf(size)]?.delete(start);
    return size;
  }
}
