import { PADDED_ROWS } from '../../../../ir/formats/encoded.ts';
import type { PageReader, WantedRows } from '../../../../ir/sources/pages.ts';
import { pageKernelsIn } from '../../../kernels/pages.ts';
import type { Codec, Decompressor } from '../../codecs/codec.ts';
import { loadDecompressor } from '../../codecs/decompress.ts';
import { once } from './once.ts';
import { copyValues, type Filling, insist, openPage, pickValues, sound } from './open-page.ts';
import { DONE, FILLER, PAGE, PAGE_ENCODINGS, PageFault, type PageRecord, SEGMENT, SEGMENT_FORMS } from './records.ts';
import { viewsOf } from './views.ts';

/** The rows of a segment that one page holds. */
interface Overlap {
  /** The first of them in the page, and in the segment. */
  readonly from: number;
  readonly at: number;
  readonly count: number;
}

/** The addresses of a part of a list of rows. */
interface Listed {
  readonly start: number;
  readonly end: number;
}

/** With fewer than one row in this many wanted, picking those beats decoding all in SIMD. */
const FEW = 10;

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

/** The rows of a page that is left closed get the filler, since until rows are listed, cheap tests run on dropped ones too. */
function fill(filling: Filling, wanted: WantedRows | undefined): void {
  const { words, kernels, address, segment } = filling;
  const { rows, firstRow, array, rowBytes, validity } = segment;
  const pad = (at: number, count: number) =>
    array && kernels.fill(array + at * rowBytes, count * rowBytes, address + FILLER);
  const known = wanted?.rows === rows ? wanted : undefined;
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
    const listed = known?.list ? listedIn(filling, known, overlap) : undefined;
    if (SEGMENT_FORMS[segment.form] === 'levels') markRows(filling, openPage(filling, page), overlap);
    else if (
      listed ? listed.end > listed.start : !known || kernels.count_flags(known.mask, overlap.at, overlap.count) > 0
    ) {
      const opened = openPage(filling, page);
      if (!(listed && pickRows(filling, opened, overlap, listed))) copyRows(filling, opened, overlap);
    } else {
      if (!listed) pad(overlap.at, overlap.count);
      if (validity) kernels.set_flags(overlap.count, validity, overlap.at);
    }
  }
  pad(rows, PADDED_ROWS);
  if (validity) filling.view.setBigUint64(validity + Math.ceil(rows / 8), 0n);
}

function markRows(
  { kernels, segment: { least, validity } }: Filling,
  page: PageRecord,
  { from, at, count }: Overlap,
): void {
  if (least > 0) kernels.mark_levels(page.levels + 2 * from, count, least, validity, at);
  else kernels.copy_flags(page.repetitions, from, count, validity, at);
}

function listedIn({ view }: Filling, { list, listEnd }: WantedRows, { at, count }: Overlap): Listed {
  const placeOf = (row: number) => {
    let [low, high] = [list / 2, listEnd / 2];
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if (view.getUint16(2 * middle, true) < row) low = middle + 1;
      else high = middle;
    }
    return 2 * low;
  };
  return { start: placeOf(at), end: placeOf(at + count) };
}

/** Decodes only the listed rows, and tells whether it has: if they are few, and a row's place in the page is its number. */
function pickRows(filling: Filling, page: PageRecord, { from, at, count }: Overlap, { start, end }: Listed): boolean {
  const { kernels, segment } = filling;
  const { array, validity } = segment;
  const hasCodes = PAGE_ENCODINGS[page.encoding] === 'codes';
  if ((FEW * (end - start)) / 2 > count || page.present < page.count) return false;
  if (!hasCodes) pickValues(filling, page, from, [at, start, end]);
  else if (SEGMENT_FORMS[segment.form] !== 'codes') return false;
  else {
    const largest = kernels.pick_codes(
      page.values + 1,
      page.valuesEnd,
      widthOf(filling, page),
      from,
      count,
      at,
      start,
      end,
      array,
    );
    insist(sound(largest, 'values') < segment.entryCount, 'code');
  }
  if (validity) kernels.set_flags(count, validity, at);
  return true;
}

/** A page of codes starts with their width in bits. */
function widthOf({ bytes }: Filling, { values, valuesEnd }: PageRecord): number {
  insist(values < valuesEnd && bytes[values] <= 32, 'values');
  return bytes[values];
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
function copyCodes(filling: Filling, page: PageRecord, first: number, count: number, out: number): void {
  const [{ kernels, segment }, { values, valuesEnd }] = [filling, page];
  const { entryCount, translation, rowBytes } = segment;
  const form = SEGMENT_FORMS[segment.form];
  const [bits, codes] = [entryCount < 2 ** 16 ? 16 : 32, form === 'codes' ? out : segment.codes];
  const largest = kernels[`read_codes${bits}`](values + 1, valuesEnd, widthOf(filling, page), first, count, codes);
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
