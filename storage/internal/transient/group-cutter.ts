import { FULL_TEXT_BYTES } from '../segments/group-builder.ts';
import { checkTextBytes } from '../segments/text-builder.ts';
import { BYTES_PER_CODE, SliceCutter } from './slice-cutter.ts';
import { copyOf, type TransientSlice } from './transient-rows.ts';

/** Cuts an encoding sink's slices into row groups. It copies only the rows that have to wait for more. */
export class GroupCutter extends SliceCutter<TransientSlice> {
  /** So many of the slices that wait lie in memory of their own. */
  private copies = 0;

  /** `inSymbols` has the positions of the columns whose text is in symbol codes. */
  constructor(
    groupRows: number,
    private readonly inSymbols: ReadonlySet<number>,
  ) {
    super({ rows: groupRows, bytes: FULL_TEXT_BYTES });
  }

  /** The rows that wait would make a group whose fixed costs are small beside them. */
  get isSubstantial(): boolean {
    return this.rows >= this.limits.rows / 4;
  }

  /** Copies the rows that wait, since the buffers that they lie in are about to be used again. */
  detach(): void {
    if (this.waiting.length > this.copies) this.copies = this.waiting.push(copyOf(this.waiting.splice(this.copies)));
  }

  override takeRest(): TransientSlice[] {
    this.copies = 0;
    return super.takeRest();
  }

  protected override check(bytes: number): void {
    checkTextBytes(bytes);
  }

  /** Only text counts. */
  protected bytesOf({ columns, start, end }: TransientSlice): number {
    return columns.reduce((sum, { format, ends }, at) => {
      const bytes = ends && format.kind === 'text' ? ends[end - 1] - (start > 0 ? ends[start - 1] : 0) : 0;
      return sum + bytes * (this.inSymbols.has(at) ? BYTES_PER_CODE : 1);
    }, 0);
  }
}
