import { expected } from '../../../ir/errors.ts';
import type { PageReader } from '../../../ir/sources/pages.ts';

// Generated code imports `read_pages`. Each thread has its own, so that it decompresses the pages that it scans.

let reader: PageReader | undefined;
let loaded: readonly string[] | undefined;

/** The codecs that this thread can read pages in; absent if it reads none. Its workers need the same. */
export const pageCodecs = (): readonly string[] | undefined => loaded;

export async function loadPageReading(codecs: readonly string[]): Promise<void> {
  if (loaded && codecs.every((codec) => loaded?.includes(codec))) return;
  const { loadPageReader } = await import('../../../storage/external/parquet/paged/fill-segment.ts');
  reader = await loadPageReader(codecs);
  loaded = [...new Set([...(loaded ?? []), ...codecs])];
}

/** The import, whose addresses arrive as signed words. */
export const pageReadingIn =
  (memory: WebAssembly.Memory) =>
  (block: number, rows: number, mask: number, list: number, listEnd: number): boolean =>
    expected(reader, 'reader of pages')(memory, block >>> 0, {
      rows,
      mask: mask >>> 0,
      list: list >>> 0,
      listEnd: listEnd >>> 0,
    });
