import type { Workbench } from '../../../kernels/writing.ts';
import type { Compressor } from '../../codecs/codec.ts';
import { type Interned, intern, spelledOut } from '../../writing/interning.ts';
import { type StagedColumn, stage, type Values } from '../../writing/staging.ts';
import type { TaskColumn } from '../../writing/task.ts';
import { pageHeaderBytes, type WrittenPage } from '../library/write-metadata.ts';
import { type Bounds, boundsOf, isBytes, physicalValues, plainBytes, writePlain } from './physical.ts';
import type { Stripe } from './striping.ts';

/** What the footer needs to know of a column chunk. */
export interface ChunkSummary {
  /** The size of its dictionary page, or 0. */
  readonly dictionaryBytes: number;
  readonly uncompressedBytes: number;
  /** Its rows, or in a nested column its entries. */
  readonly count: number;
  readonly nullCount: number;
  readonly bounds: Bounds | undefined;
}

/** A page ends at about this size before compression, or with this many rows. */
const [PAGE_BYTES, PAGE_ROWS] = [2 ** 20, 2 ** 16];

/** Values that have no dictionary yet get one if each serves at least this many rows. */
const MIN_ROWS_PER_ENTRY = 4;

/** A dictionary that the column came with is kept. Text under FSST was found to repeat too little when it was loaded. */
function dictionaryOf(bench: Workbench, { type, parts }: TaskColumn, staged: StagedColumn): Interned | undefined {
  const { values, codes, present } = staged;
  if (type.kind === 'boolean' || present === 0 || parts.every(({ symbols }) => symbols)) return undefined;
  const isKept = parts.every(({ entries }) => entries?.areDistinct);
  if (isKept && codes && parts.length === 1) return { entries: values, codes };
  const most = isKept ? values.count : Math.floor(present / MIN_ROWS_PER_ENTRY);
  return intern(bench, staged, isBytes(type) ? 'spans' : 'words', most);
}

/** No fewer than the bytes that the hybrid of runs and bit-packing takes for some codes. */
const hybridBytes = (count: number): number => 5 * count + 64;

/** Writes the definition levels of some rows, after their size. Returns their end, and how many rows have a value. */
function writeLevels(bench: Workbench, nulls: number | undefined, rows: number, levels: number, out: number) {
  const { kernels, words } = bench;
  if (!nulls) words.fill(1, levels / 4, levels / 4 + rows);
  const present = nulls ? kernels.mark_present(nulls, rows, levels) : rows;
  const end = kernels.write_hybrid(levels, rows, 1, out + 4);
  words[out / 4] = end - out - 4;
  return { end, present };
}

/** The same for some entries of a nested column's leaf, whose repetition levels come first. */
function writeStripedLevels(
  bench: Workbench,
  stripe: Stripe,
  first: number,
  count: number,
  levels: number,
  out: number,
) {
  const put = (all: readonly number[], most: number, at: number): number => {
    if (most === 0) return at;
    bench.words.set(all.slice(first, first + count), levels / 4);
    const end = bench.kernels.write_hybrid(levels, count, 32 - Math.clz32(most), at + 4);
    new DataView(bench.bytes.buffer).setUint32(at, end - at - 4, true);
    return end;
  };
  const { definitions, repetitions, maxDefinition, maxRepetition } = stripe;
  const present = definitions.slice(first, first + count).filter((level) => level === maxDefinition).length;
  return { end: put(definitions, maxDefinition, put(repetitions, maxRepetition, out)), present };
}

/** The sizes of the pages of so many entries. Each page starts a row. */
function pageSizes(entries: number, usual: number, repetitions: readonly number[] = []): number[] {
  const sizes: number[] = [];
  for (let start = 0; start < entries; ) {
    let end = Math.min(entries, start + usual);
    while (repetitions[end] > 0) end++;
    sizes.push(end - start);
    start = end;
  }
  return sizes;
}

/** The pages of one column in one row group. With a stripe, the column has only the values of that. */
export function writeChunk(
  bench: Workbench,
  column: TaskColumn,
  rows: number,
  compress: Compressor,
  stripe?: Stripe,
): { pages: Uint8Array[]; chunk: ChunkSummary } {
  const { type } = column;
  const own = stage(bench, column, rows);
  const staged = { ...own, values: physicalValues(bench, type, own.values) };
  const dictionary = dictionaryOf(bench, column, staged);
  const bounds = boundsOf(bench, type, dictionary?.entries ?? staged.values);
  const values = dictionary?.entries ?? spelledOut(bench, staged);
  const valueBytes = plainBytes(bench, type, values);
  const entries = stripe?.definitions.length ?? rows;
  const usual = Math.min(PAGE_ROWS, dictionary ? entries : Math.ceil((entries * PAGE_BYTES) / valueBytes));
  const sizes = pageSizes(entries, usual, stripe?.repetitions);
  const longest = sizes.reduce((most, size) => Math.max(most, size), 0);
  const [levels, page] = [bench.take(4 * longest), bench.take(valueBytes + 3 * hybridBytes(longest))];
  const pages: Uint8Array[] = [];
  let uncompressedBytes = 0;
  const addPage = (kind: WrittenPage['kind'], count: number, end: number): number => {
    const body = compress(bench.bytes.subarray(page, end));
    const header = pageHeaderBytes({ kind, count, size: end - page, compressedSize: body.length });
    uncompressedBytes += header.length + end - page;
    pages.push(header, body);
    return header.length + body.length;
  };
  const dictionaryBytes = dictionary ? addPage('dictionary', values.count, writePlain(bench, type, values, page)) : 0;
  let [row, first] = [0, 0];
  for (const count of sizes) {
    const { end, present } = stripe
      ? writeStripedLevels(bench, stripe, row, count, levels, page)
      : writeLevels(bench, staged.nulls && staged.nulls + row, count, levels, page);
    if (dictionary) {
      const width = Math.max(1, 32 - Math.clz32(values.count - 1));
      bench.bytes[end] = width;
      addPage('codes', count, bench.kernels.write_hybrid(dictionary.codes + 4 * first, present, width, end + 1));
    } else {
      const some: Values = { ...values, address: values.address + 8 * first, count: present };
      addPage('plain', count, writePlain(bench, type, some, end));
    }
    [row, first] = [row + count, first + present];
  }
  const chunk = { dictionaryBytes, uncompressedBytes, count: entries, nullCount: entries - staged.present, bounds };
  return { pages, chunk };
}
