import { expected } from '../../../../ir/errors.ts';
import type { FileColumn } from '../../../../ir/files.ts';
import type { Format } from '../../../../ir/format.ts';
import type { BorrowedGroup, EncodedSegment, PendingGroup } from '../../../../ir/sources/row-group.ts';
import { familyOf, sameType } from '../../../../ir/types.ts';
import { encodeSegment } from '../../../internal/segments/encode.ts';
import { builderFor } from '../../../internal/segments/group-builder.ts';
import { spelledOut } from '../../../internal/segments/indexed-vector.ts';
import { BlockScope } from '../../../memory/block.ts';
import type { Memory } from '../../../memory/memory.ts';
import { rowsIn, rowsPerGroup } from '../../../row-counts.ts';
import { inCommonType } from '../../interchange/convert.ts';
import type { ArraySlice, ArrowArray } from '../array.ts';
import type { BatchPiece } from '../bodies.ts';
import { ColumnDecoder } from '../decode/column-decoder.ts';
import { type RecordBatch, storedBytesOf } from '../metadata/record-batch.ts';
import { type ArrowPart, arrayOfPart } from '../parts.ts';
import type { ArrowPass, ArrowSource } from '../read.ts';
import type { MergedDictionary } from './dictionary.ts';
import { plainElementOf, stageNumbers } from './numbers.ts';
import { type StagedSegment, storeSegment } from './staging.ts';
import { stageTexts } from './texts.ts';

/** A group joins at most this many small batches. */
const MAX_PIECES = 256;

/** A column that a scan asks for, in one file. */
export interface ScannedColumn {
  readonly definition: FileColumn;
  /** Present if it is a part of the file's column. */
  readonly part?: ArrowPart;
  /** Among the file's columns, or -1 if it lacks this one. */
  readonly position: number;
  readonly dictionary: MergedDictionary | undefined;
  readonly coded: boolean;
}

/** One pass over the batches of a file. Long ones are cut into several row groups, and short ones joined. */
export class FileScan {
  /** Those that its segments are likely to have. */
  readonly formats: readonly Format[];
  private readonly positions: number[];
  private readonly decoders: readonly ColumnDecoder[];
  /** Holds buffers from one group to the next. */
  private pass: ArrowPass | undefined;

  constructor(
    private readonly file: ArrowSource,
    private readonly columns: readonly ScannedColumn[],
    private readonly memory: Memory,
    private readonly onRead: (end: number) => void,
  ) {
    this.positions = [...new Set(columns.map(({ position }) => position))].filter((position) => position >= 0);
    this.formats = columns.map(
      ({ definition, dictionary, coded }): Format =>
        dictionary?.formatFor(coded) ?? { kind: 'plain', element: plainElementOf(definition.type), parts: [] },
    );
    this.decoders = columns.map(
      ({ definition, part, position }) =>
        new ColumnDecoder(file.name, part ?? file.columns[position] ?? definition, file.notify),
    );
  }

  /** `file` is the place of this one in its table. */
  pendingGroups(file: number): PendingGroup[] {
    const zoneMaps = this.columns.map(({ position }) =>
      position < 0 ? { mayHaveNulls: true, mayHaveValues: false } : undefined,
    );
    return this.cut().map((pieces, at, { length }) => {
      const rows = rowsIn(pieces);
      return {
        rows,
        file,
        zoneMaps,
        formats: this.formats,
        prepare: () => this.prepare(pieces, rows, at === length - 1),
      };
    });
  }

  /** How many rows make a group, where its columns have so many in a batch. */
  stepIn(batch: RecordBatch, rows: number): number {
    const bytes = this.positions.reduce((sum, at) => sum + Math.max(8 * rows, storedBytesOf(batch.column(at))), 1);
    return rowsPerGroup(rows, bytes, this.memory.limit);
  }

  private cut(): BatchPiece[][] {
    const groups: BatchPiece[][] = [];
    // The share of the latest group that is taken, by rows or by bytes.
    let taken = Infinity;
    for (const batch of this.file.file.batches) {
      const step = this.stepIn(batch, batch.rows);
      for (let first = 0; first < batch.rows; first += step) {
        const piece = { batch, first, rows: Math.min(step, batch.rows - first) };
        const last = groups.at(-1);
        taken += piece.rows / step;
        if (last && taken <= 1 && last.length < MAX_PIECES && last[0].batch.dictionaries === batch.dictionaries)
          last.push(piece);
        else {
          groups.push([piece]);
          taken = piece.rows / step;
        }
      }
    }
    return groups;
  }

  private async prepare(pieces: readonly BatchPiece[], rows: number, isLast: boolean): Promise<BorrowedGroup> {
    const blocks = new BlockScope(this.memory);
    try {
      const segments = await this.segmentsOf(pieces, rows, blocks);
      const { batch, first, rows: count } = pieces[pieces.length - 1];
      this.onRead(batch.body.start + Math.round((batch.body.length * (first + count)) / batch.rows));
      if (isLast) this.pass = undefined;
      return { rows, segments, live: undefined, release: () => blocks.close() };
    } catch (error) {
      blocks.close();
      throw error;
    }
  }

  /** For parts within a list, the pieces count the rows of its child. */
  async segmentsOf(pieces: readonly BatchPiece[], rows: number, blocks: BlockScope): Promise<EncodedSegment[]> {
    const all = await this.read(pieces);
    return this.columns.map((column, at) => {
      const [{ definition, part }, decoder] = [column, this.decoders[at]];
      const whole = all[this.positions.indexOf(column.position)];
      if (!whole) return nullSegment(definition, rows, blocks);
      try {
        const slices = part ? whole.map((slice) => ({ ...slice, array: arrayOfPart(slice.array, part) })) : whole;
        const staged = this.staged(column, slices, pieces[0], decoder);
        return staged ? storeSegment(staged, blocks) : decodedSegment(definition, slices, rows, decoder, blocks);
      } catch (error) {
        throw decoder.damage(error);
      }
    });
  }

  /** Shows the whole array of a part. */
  async withArrayOf<T>(
    batch: RecordBatch,
    { part, position }: ScannedColumn,
    use: (array: ArrowArray) => T,
  ): Promise<T> {
    if (!this.positions.includes(position)) this.positions.push(position);
    const [{ array }] = (await this.read([{ batch, first: 0, rows: 0 }]))[this.positions.indexOf(position)];
    try {
      return use(part ? arrayOfPart(array, part) : array);
    } catch (error) {
      throw expected(this.pass, 'pass').decoders[this.positions.indexOf(position)].damage(error);
    }
  }

  private async read(pieces: readonly BatchPiece[]): Promise<ArraySlice[][]> {
    const pass = this.pass ?? this.file.pass(this.positions);
    this.pass = undefined;
    const slices = await pass.read(pieces);
    this.pass = pass;
    return slices;
  }

  /** What the kernels make of a column. Where they find fault with it, the general way names the fault. */
  private staged(
    column: ScannedColumn,
    slices: readonly ArraySlice[],
    { batch }: BatchPiece,
    { onRounding }: ColumnDecoder,
  ): StagedSegment | undefined {
    const { definition, part, position, dictionary, coded } = column;
    if (dictionary) return dictionary.stage(slices, batch, coded);
    if (!part && !sameType(definition.type, this.file.columns[position].type)) return undefined;
    return familyOf(definition.type) === 'text'
      ? stageTexts(slices)
      : stageNumbers(slices, definition.type, onRounding);
  }
}

function nullSegment({ name, type }: FileColumn, rows: number, blocks: BlockScope): EncodedSegment {
  const builder = builderFor({ type }, rows);
  builder.addNulls(rows);
  return encodeSegment({ name, type, notNull: false }, builder.take(), undefined, blocks);
}

function decodedSegment(
  { name, type }: FileColumn,
  slices: readonly ArraySlice[],
  rows: number,
  decoder: ColumnDecoder,
  blocks: BlockScope,
): EncodedSegment {
  const builder = builderFor({ type }, rows);
  for (const slice of slices) builder.addRows(spelledOut(inCommonType(decoder.vectorOf(slice), type)), 0, slice.rows);
  return encodeSegment({ name, type, notNull: false, compression: 'plain' }, builder.take(), undefined, blocks);
}
