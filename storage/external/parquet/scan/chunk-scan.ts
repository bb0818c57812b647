import { SinterError } from '../../../../ir/errors.ts';
import { contains, INT64, isEmpty, type Range, spanning } from '../../../../ir/range.ts';
import { type Wait, waitFor } from '../../../../ir/resumable.ts';
import { Misjudgement } from '../../../../ir/sources/misjudgement.ts';
import type { EncodedSegment } from '../../../../ir/sources/row-group.ts';
import { boundsOf, INTEGER, typeName } from '../../../../ir/types.ts';
import type { ColumnValues } from '../../../internal/segments/column-builder.ts';
import { encodeSegment } from '../../../internal/segments/encode.ts';
import { builderFor } from '../../../internal/segments/group-builder.ts';
import type { BlockScope } from '../../../memory/block.ts';
import type { Memory } from '../../../memory/memory.ts';
import type { Vector } from '../../../vectors/vector.ts';
import { missingColumn } from '../../interchange/append.ts';
import type { Reading } from '../file.ts';
import type { SegmentOwner } from '../paged/allocation.ts';
import { canStayCodes, type Page } from '../paged/page-list.ts';
import { pagedSegment } from '../paged/paged-segment.ts';
import { heldRange, type Physical, physicalForm, physicalOf } from '../paged/physical-forms.ts';
import { FAULTS, type FaultName } from '../paged/records.ts';
import { ChunkPages, type SharedPages } from './chunk-pages.ts';
import type { ColumnPart, FileGroup } from './column.ts';
import { DecodedChunk } from './decoded-chunk.ts';
import { type BytesDecompressors, textsOf } from './merged-dictionary.ts';
import { type ScannedColumn, usualShape } from './scanned-column.ts';

/** What all the chunks of a scan are read with. */
export interface ScanContext extends Omit<Reading, 'source'> {
  readonly memory: Memory;
  readonly decompressors: BytesDecompressors;
  /** Hears that a file has been read up to some place. */
  onRead(group: FileGroup, end: number): void;
  /** Hears that what was planned on does not hold for a column. */
  onMisjudgement(column: string): void;
}

/** Cuts one column chunk into segments, in the order of their rows. */
export class ChunkScan {
  private readonly paged: { pages: ChunkPages; physical: Physical; range: Range | undefined } | undefined;
  private decoded: DecodedChunk | undefined;
  private translation: Uint8Array | Uint16Array | undefined;

  constructor(
    private readonly context: ScanContext,
    private readonly group: FileGroup,
    private readonly scanned: ScannedColumn,
    private readonly part: ColumnPart,
    segmentRows: number,
    shared?: SharedPages,
  ) {
    const { chunk, levels } = part;
    const leaf = chunk && (levels?.leaf ?? group.file.leaf(part.position));
    const physical = leaf && physicalOf(leaf);
    if (!chunk || !leaf || !physical) return;
    const claimed = scanned.column.rangeIn(part);
    const range = claimed && heldRange(claimed, leaf, physical);
    if (chunk.codec === 'LZO' || (range && (isEmpty(range) || !contains(INT64, range)))) return;
    const contents = { chunk, physical, definition: leaf.definition, isRepeated: shared !== undefined };
    const number = group.file.firstLeafOf(part.position);
    const pages = shared?.get(number) ?? new ChunkPages(context.memory, group, contents, segmentRows);
    shared?.set(number, pages);
    if (levels?.kind === 'repetition') pages.list.readsRepetitions = true;
    this.paged = { pages, physical, range };
  }

  readAhead(): void {
    this.paged?.pages.readAhead();
  }

  /** The latest segment ends within a page. */
  endsWithinPage = false;

  *segment(first: number, rows: number, owner: SegmentOwner): Generator<Wait, EncodedSegment> {
    const { file } = this.group;
    try {
      const segment = this.decoded ? undefined : yield* this.fromPages(first, rows);
      if (!segment) return this.stored(yield* this.decode(first, rows), owner.blocks);
      owner.allocations.push(segment.block);
      return segment;
    } catch (error) {
      const isReported =
        error instanceof Misjudgement || (error instanceof SinterError && error.message.includes(file.source.name));
      throw isReported || this.part.position < 0 || (error instanceof SinterError && error.code === 'OUT_OF_MEMORY')
        ? error
        : file.damage(this.part.position, error);
    }
  }

  close(): void {
    this.paged?.pages.close();
  }

  private *fromPages(firstRow: number, rows: number): Generator<Wait, ReturnType<typeof pagedSegment> | undefined> {
    const { paged, context, group, part } = this;
    const pages = paged && (yield* paged.pages.holding(firstRow, firstRow + rows));
    if (!pages) return undefined;
    const { dictionary } = paged.pages.list;
    const last = pages[pages.length - 1];
    context.onRead(group, last.piece.end);
    this.endsWithinPage = last.endRow > firstRow + rows;
    const isCoded = dictionary && canStayCodes(pages, dictionary);
    const usual = usualShape(this.scanned);
    if (usual.form === 'merged' && !(isCoded && this.translate(dictionary))) return undefined;
    const form = isCoded || part.levels ? usual.form : 'values';
    const element = physicalForm(paged.physical.name).bytes === 4 ? 'i32' : usual.element;
    const { translation } = this;
    return pagedSegment(context.memory, {
      firstRow,
      rows,
      pages: [...pages],
      dictionary,
      physical: paged.physical,
      shape: { ...usual, form, element },
      levels: part.levels,
      translation,
      range: translation ? rangeOf(translation) : paged.range,
      mayHaveNulls: part.zoneMap?.mayHaveNulls ?? true,
      errorFor: (fault) => this.errorFor(fault),
      onRounding: () => group.file.onRounding(part.position, context.notify)(),
    });
  }

  private translate({ header, stored }: Page): boolean {
    const { context, part, scanned } = this;
    const texts = () =>
      textsOf(
        header,
        context.memory.bytes.slice(stored, stored + header.compressedSize),
        context.decompressors.get(part.chunk?.codec ?? ''),
      );
    this.translation ??= scanned.dictionary?.translation(texts());
    return this.translation !== undefined;
  }

  private *decode(first: number, rows: number): Generator<Wait, ColumnValues> {
    const { context, group, part, scanned } = this;
    const { definition } = scanned.column;
    const asScanned = scanned.dictionary ? { ...definition, type: INTEGER } : definition;
    if (part.position < 0) {
      context.notify(missingColumn(group.source.name, definition.name));
      const builder = builderFor(asScanned, rows);
      builder.addNulls(rows);
      return builder.take();
    }
    if (!this.decoded) {
      this.close();
      const pages = yield* waitFor(
        group.file.vectors(group.index, part.position, { ...context, source: group.source }),
        () => {},
      );
      this.decoded = new DecodedChunk(pages, definition, scanned.dictionary && ((vector) => this.codesOf(vector)));
    }
    return this.decoded.take(first, rows, asScanned);
  }

  private codesOf({ values, nulls }: Vector): Vector {
    const codes = Float64Array.from(values as readonly string[], (text, row) => {
      const code = nulls?.[row] ? 0 : this.scanned.dictionary?.codeOf(text);
      if (code === undefined) throw this.misjudgement('a text is not in its dictionary');
      return code;
    });
    return { type: INTEGER, values: codes, nulls };
  }

  private stored(values: ColumnValues, blocks: BlockScope): EncodedSegment {
    const { column, dictionary } = this.scanned;
    const type = dictionary ? INTEGER : column.definition.type;
    const compression = this.part.position < 0 ? undefined : 'plain';
    const segment = encodeSegment(
      { ...column.definition, type, notNull: false, compression },
      values,
      undefined,
      blocks,
    );
    const claimed = column.rangeIn(this.part);
    if (segment.nullCount > 0 && this.part.zoneMap?.mayHaveNulls === false) throw this.errorFor('nulls');
    if (claimed && segment.range && !contains(claimed, segment.range)) throw this.errorFor('range');
    return segment;
  }

  private errorFor(fault: FaultName): Error {
    const { group, part, scanned } = this;
    const { type } = scanned.column.definition;
    const isClaimed =
      fault === 'nulls' || (fault === 'range' && !contains(scanned.column.rangeIn(part) ?? INT64, boundsOf(type)));
    if (isClaimed) return this.misjudgement(FAULTS[fault]);
    const error =
      fault === 'range'
        ? new SinterError('OUT_OF_RANGE', `a value is out of range for ${typeName(type)}`)
        : new Error(FAULTS[fault]);
    return group.file.damage(part.position, error);
  }

  private misjudgement(reason: string): Error {
    const { group, scanned, context } = this;
    context.onMisjudgement(scanned.column.definition.name);
    const message = `${group.source.name}, column "${scanned.column.definition.name}": ${reason}`;
    context.notify(`${message}, so what the footer says of that column is ignored`);
    return new Misjudgement(message);
  }
}

function rangeOf(codes: Uint8Array | Uint16Array): Range {
  let [min, max] = [codes[0] ?? 0, codes[0] ?? 0];
  for (const code of codes) [min, max] = [Math.min(min, code), Math.max(max, code)];
  return spanning(BigInt(min), BigInt(max));
}
