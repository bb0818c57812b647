import { PADDED_ROWS } from '../../../../ir/formats/encoded.ts';
import type { PageReader, WantedRows } from '../../../../ir/sources/pages.ts';
import { pageKernelsIn } from '../../../kernels/pages.ts';
import { type Codec, type Decompressor, loadDecompressor } from '../../codecs/decompress.ts';
import { once } from './once.ts';
import { copyValues, type Filling, insist, openPage, sound } from './open-page.ts';
import { DONE, FILLER, PAGE, PAGE_ENCODINGS, PageFault, type PageRecord, SEGMENT, SEGMENT_FORMS } from './records.ts';
import { viewsOf } from './views.ts';

/** The rows of a segment that one page holds. */
interface Overlap {
  /** The first of them in the page, and in the segment. */
  readonly from: number;
  readonly at: number;
  readonly count: number;
}

const decompressors = new Map<string, Decompressor>();

/** Makes this thread ready to fill segments from pages in some codecs. */
export async function loadPageReader(codecs: readonly string[]): Promise<PageReader> {
  for (const codec of codecs)
    if (!decompressors.has(codec)) decompressors.set(codec, await loadDecompressor(codec as Codec));
  return fillSegment;
}

/** Fills a segment's array from its pages, unless that has been done, and tells whether it is sound. */
export function fillSegment(memory: WebAssembly.Memory, address: number, wanted?: WantedRows): boolean {
  const { bytes, words, states, view } = viewsOf(memory);
  if (Atomics.load(states, address / 4) === DONE) return true;
  const [kernels, segment] = [pageKernelsIn(memory), SEGMENT.at(words, address)];
  try {
    once(states, address, () =>
      fill({ memory, bytes, words, states, view, kernels, decompressors, address, segment }, wanted),
    );
    return true;
  } catch (error) {
    if (error instanceof PageFault) return false;
    throw error;
  }
}

/** The rows of a page that is left closed get the filler, since cheap tests also run on rows that have been dropped. */
function fill(filling: Filling, wanted: WantedRows | undefined): void {
  const { words, kernels, address, segment } = filling;
  const { rows, firstRow, array, rowBytes, validity } = segment;
  const pad = (at: number, count: number) => kernels.fill(array + at * rowBytes, count * rowBytes, address + FILLER);
  const isWanted = wanted?.rows === rows ? (part: Overlap) => hasWanted(filling, wanted, part) : () => true;
  if (SEGMENT_FORMS[segment.form] === 'codes') openPage(filling, segment.dictionary);
  for (let nth = 0; nth < segment.pageCount; nth++) {
    const page = words[(address + SEGMENT.bytes) / 4 + nth];
    const { firstRow: start, count: length } = PAGE.at(words, page);
    const first = Math.max(start, firstRow);
    const overlap = {
      from: first - start,
      at: first - firstRow,
      count: Math.min(start + length, firstRow + rows) - first,
    };
    if (isWanted(overlap)) copyRows(filling, openPage(filling, page), overlap);
    else {
      pad(overlap.at, overlap.count);
      if (validity) kernels.set_flags(overlap.count, validity, overlap.at);
    }
  }
  pad(rows, PADDED_ROWS);
  if (validity) filling.view.setBigUint64(validity + Math.ceil(rows / 8), 0n);
}

function hasWanted({ kernels, view }: Filling, { mask, list, listEnd }: WantedRows, { at, count }: Overlap): boolean {
  if (!list) return kernels.count_flags(mask, at, count) > 0;
  const rowAt = (entry: number) => view.getUint16(list + 2 * entry, true);
  const length = (listEnd - list) / 2;
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rowAt(middle) < at) low = middle + 1;
    else high = middle;
  }
  return low < length && rowAt(low) < at + count;
}

function copyRows(filling: Filling, page: PageRecord, { from, at, count }: Overlap): void {
  const { kernels, segment, address } = filling;
  const { validity, rowBytes } = segment;
  const hasNulls = page.present < page.count;
  insist(!hasNulls || validity, 'nulls');
  const first = hasNulls ? kernels.count_flags(page.bitmap, 0, from) : from;
  const present = hasNulls ? kernels.count_flags(page.bitmap, from, count) : count;
  const out = segment.array + at * rowBytes;
  if (present > 0)
    (PAGE_ENCODINGS[page.encoding] === 'codes' ? copyCodes : copyValues)(filling, page, first, present, out);
  if (hasNulls) {
    kernels.copy_flags(page.bitmap, from, count, validity, at);
    kernels[`spread${8 * rowBytes}`](page.bitmap, from, count, present, out, address + FILLER);
  } else if (validity) kernels.set_flags(count, validity, at);
}

/** Codes stay codes, the chunk's or the column's, unless the column has other pages that have none. */
function copyCodes(
  filling: Filling,
  { values, valuesEnd }: PageRecord,
  first: number,
  count: number,
  out: number,
): void {
  const { kernels, view, segment } = filling;
  const { entryCount, translation, rowBytes } = segment;
  const form = SEGMENT_FORMS[segment.form];
  const [bits, codes] = [entryCount < 2 ** 16 ? 16 : 32, form === 'codes' ? out : segment.codes];
  insist(values < valuesEnd && view.getUint8(values) <= 32, 'values');
  const largest = kernels[`read_codes${bits}`](values + 1, valuesEnd, view.getUint8(values), first, count, codes);
  insist(sound(largest, 'values') < entryCount, 'code');
  if (form === 'codes') return;
  const table = form === 'merged' ? translation : openPage(filling, segment.dictionary).entries;
  kernels[rowBytes === 1 && entryCount <= 16 ? 'look_up_in_lanes' : `look_up${bits}_${8 * rowBytes}`](
    codes,
    count,
    table,
    out,
  );
}
