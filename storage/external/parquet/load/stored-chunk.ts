import { isDataPage, readPageHeader } from '../metadata/page-header.ts';

interface DataPage {
  readonly start: number;
  readonly end: number;
  readonly firstRow: number;
  readonly endRow: number;
}

/** The bytes of a column chunk that is too long for one split, and where its pages lie. */
export class StoredChunk {
  /** The rows of its longest page. */
  readonly longest: number = 0;
  private readonly pages: DataPage[] = [];

  constructor(
    private readonly bytes: Uint8Array,
    rows: number,
  ) {
    for (let start = 0, firstRow = 0; firstRow < rows; ) {
      const header = readPageHeader(bytes, start);
      const end = header ? start + header.headerLength + header.compressedSize : Infinity;
      if (!header || end > bytes.length) throw new Error('a page is cut short');
      const isData = isDataPage(header);
      const endRow = firstRow + (isData ? header.count : 0);
      if (endRow > rows) throw new Error(`a page claims ${header.count} values`);
      if (header.kind === 'dictionary' && firstRow > 0) throw new Error('a dictionary follows another page');
      if (endRow > firstRow) this.pages.push({ start, end, firstRow, endRow });
      this.longest = Math.max(this.longest, endRow - firstRow);
      [start, firstRow] = [end, endRow];
    }
  }

  /** All that comes before the data pages, and those of them that hold some rows. */
  slice(first: number, rows: number): { pieces: Uint8Array[]; valueCount: number; firstRow: number } {
    const wanted = this.pages.filter(({ firstRow, endRow }) => endRow > first && firstRow < first + rows);
    const [{ start, firstRow }, { end, endRow }] = [wanted[0], wanted[wanted.length - 1]];
    return {
      pieces: [this.bytes.subarray(0, this.pages[0].start), this.bytes.subarray(start, end)],
      valueCount: endRow - firstRow,
      firstRow: first - firstRow,
    };
  }
}
