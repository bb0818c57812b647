import type { ValueTable } from '../../../../ir/expressions/expression.ts';
import { compareData, lowerBound } from '../../../../ir/scalar.ts';
import type { ZoneMap } from '../../../../ir/sources/zone-map.ts';
import { viewOf } from '../../../bytes.ts';
import type { BytesDecompressor } from '../../codecs/codec.ts';
import { checkedText } from '../../interchange/decoding.ts';
import { verifyChecksum } from '../decode/pages.ts';
import { type PageHeader, readPageHeader } from '../metadata/page-header.ts';
import { physicalOf } from '../paged/physical-forms.ts';
import { FAULTS } from '../paged/records.ts';
import type { FileGroup, ParquetColumn } from './column.ts';

/** Merging is part of planning, and every scan looks each chunk's entries up again, so it is only for few of them. */
const [MAX_STORED_BYTES, MAX_CHUNKS, MAX_PAGE_BYTES] = [2 ** 21, 4096, 2 ** 20];
const [FEW_ENTRIES, ROWS_PER_ENTRY, MAX_ENTRIES] = [1024, 32, 2 ** 16 - 1];

export type BytesDecompressors = ReadonlyMap<string, BytesDecompressor>;

/** The texts of a dictionary page. */
export function textsOf(header: PageHeader, stored: Uint8Array, decompress: BytesDecompressor | undefined): string[] {
  verifyChecksum(header, stored);
  const bytes =
    decompress && header.uncompressedSize > 0 ? decompress(stored, header.uncompressedSize) : stored.slice();
  const [view, texts]: [DataView, string[]] = [viewOf(bytes), []];
  for (let at = 0; texts.length < header.count; ) {
    const end = at + 4 + (at + 4 <= bytes.length ? view.getUint32(at, true) : 0);
    if (end > bytes.length) throw new Error(FAULTS.values);
    texts.push(checkedText(bytes.subarray(at + 4, end)));
    at = end;
  }
  return texts;
}

/** The dictionaries of a text column's chunks as one sorted list, so that its values can travel as codes. */
export class MergedDictionary {
  readonly table: ValueTable;
  private readonly codes: ReadonlyMap<string, number>;

  private constructor({ definition: { type } }: ParquetColumn, entries: ReadonlySet<string>) {
    const values = [...entries].sort(compareData);
    this.table = { type, first: 0, values, isDictionary: true };
    this.codes = new Map(values.map((value, code) => [value, code]));
  }

  /** Reads the column's dictionary pages, if they are few, small and at hand. Damage is left for a scan to report. */
  static of(
    column: ParquetColumn,
    groups: readonly FileGroup[],
    decompressors: BytesDecompressors,
  ): MergedDictionary | undefined {
    const stored = column.parts.reduce((sum, { chunk }) => sum + (chunk?.dictionaryBytes ?? 0), 0);
    if (!column.isAllCoded || stored > MAX_STORED_BYTES || groups.length > MAX_CHUNKS) return undefined;
    const entries = new Set<string>();
    for (const [at, { position }] of column.parts.entries()) {
      const texts = position < 0 ? [] : entriesOf(groups[at], position, decompressors);
      for (const text of texts ?? []) entries.add(text);
      if (!texts || entries.size > MAX_ENTRIES) return undefined;
    }
    return entries.size > 0 ? new MergedDictionary(column, entries) : undefined;
  }

  get codeBytes(): 1 | 2 {
    return this.codes.size <= 2 ** 8 ? 1 : 2;
  }

  codeOf(text: string): number | undefined {
    return this.codes.get(text);
  }

  /** The code of each of a chunk's entries, if all have one. */
  translation(texts: readonly string[]): Uint8Array | Uint16Array | undefined {
    if (!texts.every((text) => this.codes.has(text))) return undefined;
    const codes = texts.map((text) => this.codes.get(text) ?? 0);
    return this.codeBytes === 1 ? new Uint8Array(codes) : new Uint16Array(codes);
  }

  /** A zone map of text as one of codes. */
  zoneMapOf(texts: ZoneMap): ZoneMap {
    const values = this.table.values as readonly string[];
    const [min, next] = [texts.min, texts.max].map((bound) =>
      bound === undefined ? undefined : lowerBound(values, bound),
    );
    return { ...texts, min, max: next === undefined || values[next] === texts.max ? next : next - 1 };
  }
}

function entriesOf(
  { file, source, index, rows }: FileGroup,
  position: number,
  decompressors: BytesDecompressors,
): string[] | undefined {
  const [leaf, { start, dictionaryBytes, codec }] = [file.leaf(position), file.chunk(index, position)];
  if (!source.readNow || !leaf || physicalOf(leaf)?.name !== 'text') return undefined;
  const bytes = new Uint8Array(dictionaryBytes);
  source.readNow(start, bytes);
  try {
    const header = readPageHeader(bytes, 0);
    if (header?.kind !== 'dictionary' || header.headerLength + header.compressedSize > bytes.length) return undefined;
    if (header.count > Math.max(FEW_ENTRIES, rows / ROWS_PER_ENTRY) || header.uncompressedSize > MAX_PAGE_BYTES)
      return undefined;
    return textsOf(
      header,
      bytes.subarray(header.headerLength).subarray(0, header.compressedSize),
      decompressors.get(codec),
    );
  } catch {
    return undefined;
  }
}
