import type { Wait } from '../../../../ir/resumable.ts';
import type { Memory } from '../../../memory/memory.ts';
import type { Chunk } from '../metadata/chunk.ts';
import { ChunkBytes } from '../paged/chunk-bytes.ts';
import { type ChunkContents, type Page, PageList } from '../paged/page-list.ts';
import type { FileGroup } from './column.ts';

/** The pages of one row group's chunks, by the numbers of their leaves. The values and the levels of a leaf need the same. */
export type SharedPages = Map<number, ChunkPages>;

/** The bytes and the pages of a chunk, for as long as kernels can read it. */
export class ChunkPages {
  readonly bytes: ChunkBytes;
  readonly list: PageList;
  private isClosed = false;

  constructor(
    memory: Memory,
    group: FileGroup,
    contents: ChunkContents & { readonly chunk: Chunk },
    segmentRows: number,
  ) {
    this.bytes = new ChunkBytes(memory, group.source, contents.chunk, (2 * segmentRows) / group.rows);
    this.list = new PageList(memory, this.bytes, contents);
  }

  *holding(first: number, end: number): Generator<Wait, readonly Page[] | undefined> {
    return this.isClosed ? undefined : yield* this.list.holding(first, end);
  }

  readAhead(): void {
    if (!this.isClosed) this.bytes.readAhead();
  }

  close(): void {
    this.isClosed = true;
    this.list.close();
    this.bytes.close();
  }
}
