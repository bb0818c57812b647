import { FULL_TEXT_BYTES } from '../segments/group-builder.ts';
import { checkTextBytes } from '../segments/text-builder.ts';
import { copyOf, type TransientSlice } from './transient-rows.ts';

/** A byte of symbol codes counts for so many of text. At most it stands for eight, which a segment can still hold. */
const BYTES_PER_CODE = 3;

/** Cuts a stream of slices into row groups. It copies only the rows that have to wait for more. */
export class GroupCutter {
  private waiting: TransientSlice[] = [];
  /** So many of those lie in memory of their own. */
  private copies = 0;
  private rows = 0;
  private textBytes = 0;

  /** `inSymbols` has the positions of the columns whose text is in symbol codes. */
  constructor(
    private readonly groupRows: number,
    private readonly inSymbols: ReadonlySet<number>,
  ) {}

  /** The rows that wait would make a group whose fixed costs are small beside them. */
  get isSubstantial(): boolean {
    return this.rows >= this.groupRows / 4;
  }

  /** Returns the groups that these rows have filled. */
  add(slices: readonly TransientSlice[]): TransientSlice[][] {
    const groups: TransientSlice[][] = [];
    for (const { columns, start: first, end: last } of slices) {
      for (let start = first; start < last; ) {
        const slice = this.fitting({ columns, start, end: Math.min(last, start + this.groupRows - this.rows) });
        this.waiting.push(slice);
        this.rows += slice.end - start;
        this.textBytes += this.textBytesOf(slice);
        checkTextBytes(this.textBytes);
        if (this.rows === this.groupRows || this.textBytes >= FULL_TEXT_BYTES) groups.push(this.takeRest());
        start = slice.end;
      }
    }
    return groups;
  }

  /** Copies the rows that wait, since the buffers that they lie in are about to be used again. */
  detach(): void {
    if (this.waiting.length > this.copies) this.copies = this.waiting.push(copyOf(this.waiting.splice(this.copies)));
  }

  takeRest(): TransientSlice[] {
    this.copies = this.rows = this.textBytes = 0;
    return this.waiting.splice(0);
  }

  /** Ends a slice with the row whose text fills the group, if there is one. */
  private fitting(slice: TransientSlice): TransientSlice {
    const fills = (end: number) => this.textBytes + this.textBytesOf({ ...slice, end }) >= FULL_TEXT_BYTES;
    let { start: low, end } = slice;
    for (const isFilled = fills(end); isFilled && low + 1 < end; ) {
      const middle = (low + end) >>> 1;
      if (fills(middle)) end = middle;
      else low = middle;
    }
    return { ...slice, end };
  }

  private textBytesOf({ columns, start, end }: TransientSlice): number {
    return columns.reduce((sum, { format, ends }, at) => {
      const bytes = ends && format.kind === 'text' ? ends[end - 1] - (start > 0 ? ends[start - 1] : 0) : 0;
      return sum + bytes * (this.inSymbols.has(at) ? BYTES_PER_CODE : 1);
    }, 0);
  }
}
