import type { FileColumn } from '../../../../ir/files.ts';
import type { ColumnValues } from '../../../internal/segments/column-builder.ts';
import { builderFor } from '../../../internal/segments/group-builder.ts';
import { type IndexedVector, spelledOut } from '../../../internal/segments/indexed-vector.ts';
import type { Vector } from '../../../vectors/vector.ts';
import { inCommonType } from '../../interchange/convert.ts';
import { sliced } from '../read.ts';

/**
 * The general way through a column chunk, for what the kernels do not read: nested values, rare encodings and types,
 * and a column that has another type in its table. JavaScript decodes it on the main thread.
 */
export class DecodedChunk {
  private page: IndexedVector | undefined;
  private nextRow = 0;
  /** The last row that was taken. */
  private latest: IndexedVector | undefined;

  /** `recode` makes a vector of the column's type into one that the scan reads in its place. */
  constructor(
    private readonly pages: Iterator<IndexedVector>,
    private readonly column: FileColumn,
    private readonly recode?: (vector: Vector) => Vector,
  ) {}

  /** Some rows, which must follow those of the last call, or start with the last of them. */
  take(first: number, rows: number, scanned: FileColumn): ColumnValues {
    const builder = builderFor(scanned, rows);
    const add = (stored: IndexedVector) => {
      const own = inCommonType(stored, this.column.type);
      const vector = this.recode?.(spelledOut(own)) ?? own;
      if ('places' in vector) builder.addIndexed(vector, 0, stored.places.length);
      else builder.addRows(vector, 0, stored.places.length);
    };
    if (first < this.nextRow && this.latest) add(this.latest);
    while (this.nextRow < first + rows) {
      const page = this.nextPage();
      const isWanted = this.nextRow >= first;
      const count = Math.min(page.places.length, (isWanted ? first + rows : first) - this.nextRow);
      this.page = sliced(page, count);
      this.nextRow += count;
      if (!isWanted) continue;
      add(sliced(page, 0, count));
      this.latest = sliced(page, count - 1, count);
    }
    return builder.take();
  }

  private nextPage(): IndexedVector {
    while (!this.page?.places.length) {
      const { done, value } = this.pages.next();
      if (done) throw new Error('a column has fewer values than its row group has rows');
      this.page = value;
    }
    return this.page;
  }
}
