import type { Wait } from '../../../../ir/resumable.ts';
import type { Memory } from '../../../memory/memory.ts';
import type { Chunk } from '../metadata/chunk.ts';
import { CODECS } from '../metadata/enumerations.ts';
import { isDataPage, type PageHeader, readPageHeader } from '../metadata/page-header.ts';
import { Allocation, Layout } from './allocation.ts';
import type { ChunkBytes, Piece } from './chunk-bytes.ts';
import { type Physical, pageEncodingOf, physicalForm } from './physical-forms.ts';
import { PAGE, PAGE_ENCODINGS, type PageEncoding } from './records.ts';
import { viewsOf } from './views.ts';

/** Kernels count a page's bits in a word. */
const MAX_PAGE_VALUES = 2 ** 24;
/** A larger page is left to the general way. So is one that would leave the query less than this share of its memory. */
const [MAX_PAGE_BYTES, SPARED_SHARE, MAX_SPARED_BYTES] = [2 ** 28, 1 / 3, 2 ** 26];
/** Most headers are far shorter. */
const HEADER_BYTES = 64;

/** A page as it is stored, and the room to open it in. */
export class Page extends Allocation {
  constructor(
    readonly piece: Piece,
    size: number,
    readonly header: PageHeader,
    readonly encoding: PageEncoding,
    readonly firstRow: number,
    /** The address of the bytes after its header. */
    readonly stored: number,
  ) {
    super(piece.memory, size, [piece]);
  }

  get endRow(): number {
    return this.firstRow + this.header.count;
  }
}

/** Whether the rows of some pages can stay codes of 16 bits, of which the last stands for the filler. */
export const canStayCodes = (pages: readonly Page[], { header }: Page): boolean =>
  header.count < 2 ** 16 - 1 && pages.every(({ encoding }) => encoding === 'codes');

/** What the pages of a chunk hold. */
export interface ChunkContents {
  readonly chunk: Pick<Chunk, 'start' | 'valueCount' | 'codec'>;
  readonly physical: Physical;
  /** The level of a value that is there; 0 if all are. */
  readonly definition: number;
  /** It lies in one list, and its entries count as rows. */
  readonly isRepeated?: boolean;
}

/** Goes through the pages of a column chunk, and writes a record for each that is asked for. It opens none. */
export class PageList {
  dictionary: Page | undefined;
  readsRepetitions = false;
  private offset: number;
  private nextRow = 0;
  private pages: Page[] = [];

  constructor(
    private readonly memory: Memory,
    private readonly bytes: ChunkBytes,
    private readonly contents: ChunkContents,
  ) {
    this.offset = contents.chunk.start;
  }

  /** The pages that hold some rows, which must follow those of the last call; none if kernels cannot read one of them. */
  *holding(first: number, end: number): Generator<Wait, readonly Page[] | undefined> {
    for (const page of this.pages) if (page.endRow <= first) page.release();
    this.pages = this.pages.filter((page) => page.endRow > first);
    while (this.nextRow < end) {
      const header = yield* this.nextHeader();
      const [start, firstRow] = [this.offset, this.nextRow];
      const isData = isDataPage(header);
      this.offset += header.compressedSize;
      if (this.offset > this.bytes.end) throw new Error('a page is cut short');
      if (isData) this.nextRow += header.count;
      if (this.nextRow > this.contents.chunk.valueCount) throw new Error(`a page claims ${header.count} values`);
      if (isData ? header.count === 0 || this.nextRow <= first : header.kind !== 'dictionary') continue;
      if (!isData && (this.dictionary || firstRow > 0)) throw new Error('a dictionary follows another page');
      const page = yield* this.describe(header, start, firstRow);
      if (!page) return undefined;
      if (isData) this.pages.push(page);
      else this.dictionary = page;
    }
    return this.pages;
  }

  close(): void {
    for (const page of this.pages.splice(0)) page.release();
    this.dictionary?.release();
    this.dictionary = undefined;
  }

  private *nextHeader(): Generator<Wait, PageHeader> {
    const { offset, bytes } = this;
    if (offset >= bytes.end) throw new Error('a column has fewer values than its row group has rows');
    for (let end = offset + HEADER_BYTES; ; ) {
      const piece = yield* bytes.holding(offset, Math.min(end, bytes.end));
      const header = readPageHeader(piece.bytes, offset - piece.start);
      if (header) {
        this.offset += header.headerLength;
        return header;
      }
      if (piece.end >= bytes.end) throw new Error('a page is cut short');
      end = piece.end + 1;
    }
  }

  private *describe(header: PageHeader, start: number, firstRow: number): Generator<Wait, Page | undefined> {
    const { memory } = this;
    const { chunk, physical, definition } = this.contents;
    const { kind, count, compressedSize, crc } = header;
    const encoding = kind === 'dictionary' ? 'plain' : pageEncodingOf(header.encoding, physical);
    const hasLevels = definition > 0 && kind !== 'dictionary';
    if (!encoding || count > MAX_PAGE_VALUES || (hasLevels && header.definitionEncoding !== 'RLE')) return undefined;
    const isRepeated = hasLevels && this.contents.isRepeated === true;
    if (isRepeated && kind === 'data' && header.repetitionEncoding !== 'RLE') return undefined;
    const headBytes = header.repetitionLength + header.definitionLength;
    const unpackedBytes = header.uncompressedSize - headBytes;
    const hasValues = encoding !== 'codes';
    const layout = new Layout(PAGE.bytes);
    const rooms = {
      unpacked: layout.add(chunk.codec !== 'UNCOMPRESSED' && header.isCompressed && unpackedBytes),
      bitmap: layout.add(hasLevels && count / 8),
      levels: layout.add(isRepeated && 2 * count),
      repetitions: layout.add(isRepeated && this.readsRepetitions && count / 8),
      decoded: layout.add(hasValues && (encoding !== 'plain' || physical.name === 'text') && 8 * count),
      widened: layout.add(
        hasValues && (encoding === 'lengths' || !!physicalForm(physical.name).isWidened) && 8 * count,
      ),
      entries: layout.add(kind === 'dictionary' && 8 * (count + 1)),
    };
    const spared = Math.min(MAX_SPARED_BYTES, SPARED_SHARE * memory.limit);
    if (layout.bytes + compressedSize > Math.min(MAX_PAGE_BYTES, memory.availableBytes - spared)) return undefined;
    const piece = yield* this.bytes.holding(start, start + compressedSize);
    const page = new Page(piece, layout.bytes, header, encoding, firstRow, piece.address + start - piece.start);
    const record = PAGE.blankAt(viewsOf(memory.wasm).words, page.address);
    record.encoding = PAGE_ENCODINGS.indexOf(encoding);
    record.firstRow = firstRow;
    record.count = count;
    record.stored = page.stored;
    record.storedBytes = compressedSize;
    record.hasChecksum = Number(crc !== undefined);
    record.checksum = crc ?? 0;
    record.codec = CODECS.indexOf(chunk.codec);
    record.headBytes = headBytes;
    record.levelBytes = header.definitionLength;
    record.definition = definition;
    record.hasInnerLevels = Number(kind === 'data');
    record.unpackedBytes = unpackedBytes;
    record.unpacked = page.at(rooms.unpacked);
    record.bitmap = page.at(rooms.bitmap);
    record.isRepeated = Number(isRepeated);
    record.levels = page.at(rooms.levels);
    record.repetitions = page.at(rooms.repetitions);
    record.decoded = page.at(rooms.decoded);
    record.widened = page.at(rooms.widened);
    record.entries = page.at(rooms.entries);
    return page;
  }
}
