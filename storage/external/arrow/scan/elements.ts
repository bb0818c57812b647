import { indexOfName } from '../../../../ir/catalog.ts';
import type { ValueTable } from '../../../../ir/expressions/expression.ts';
import type { Format } from '../../../../ir/format.ts';
import { GROUP_ROWS } from '../../../../ir/formats/encoded.ts';
import { spanning } from '../../../../ir/range.ts';
import type { BorrowedGroup, PendingGroup } from '../../../../ir/sources/row-group.ts';
import {
  blindEstimates,
  type ColumnEstimates,
  type ColumnFacts,
  factsOfType,
  repeatedEstimates,
} from '../../../../ir/sources/statistics.ts';
import type { RequestedColumn, SourceColumn, TableSource } from '../../../../ir/sources/table-source.ts';
import { BOOLEAN, partsOf } from '../../../../ir/types.ts';
import { validityOf } from '../../../bitmap.ts';
import { repeatedFormat, repeatedSegment, storedLengths } from '../../../internal/nested/repeated.ts';
import { READERS } from '../../../internal/segments/reader.ts';
import { BlockScope } from '../../../memory/block.ts';
import type { Memory } from '../../../memory/memory.ts';
import type { BatchPiece } from '../bodies.ts';
import type { RecordBatch } from '../metadata/record-batch.ts';
import { type ArrowPart, splitPart } from '../parts.ts';
import type { ArrowSource } from '../read.ts';
import type { FileScan, ScannedColumn } from './file-scan.ts';
import { parentsOf } from './parents.ts';

/** What the table of some files offers to a scan of their elements. */
export interface ArrowScans {
  readonly files: readonly ArrowSource[];
  readonly memory: Memory;
  columnIn(file: number, requested: RequestedColumn): ScannedColumn;
  scanOf(file: number, columns: readonly ScannedColumn[]): FileScan;
}

const MARK = { kind: 'constant', parameter: 1 } as const;
const MARK_FORMAT: Format = { kind: 'constant', parts: [] };

/** A row for each row of the child of some lists in Arrow files. Its leaves are staged as flat columns are. */
export class ArrowElements implements TableSource {
  readonly name: string;
  readonly columns: readonly SourceColumn[];
  readonly rowCount: number;
  /** A child may have rows that no list holds, or only one that is NULL. */
  readonly elementMark: number;
  private readonly parts: ArrowPart[];

  constructor(
    readonly derivedFrom: TableSource,
    private readonly list: ArrowPart,
    private readonly scans: ArrowScans,
  ) {
    const element = { ...list, name: `${list.name}[]`, type: partsOf(list.type)[0], path: [...list.path, 0] };
    const first = derivedFrom.columns.length;
    this.parts = [element];
    if (element.type.kind === 'struct')
      this.parts[0] = { ...element, parts: splitPart(element, (part) => first + this.parts.push(part) - 1) };
    this.name = `${derivedFrom.name}.${list.name}`;
    this.columns = [...derivedFrom.columns, ...this.parts, { name: list.name, type: BOOLEAN, isPart: true }];
    this.elementMark = this.columns.length - 1;
    const counts = scans.files.flatMap((file) => file.file.batches.map((batch) => this.countIn(file, batch)));
    this.rowCount = counts.reduce((sum, count) => sum + count, 0);
  }

  facts(index: number): ColumnFacts {
    return this.isParent(index) ? this.derivedFrom.facts(index) : factsOfType(this.columns[index].type);
  }

  estimates(index: number): ColumnEstimates {
    return this.isParent(index) ? repeatedEstimates(this.derivedFrom.estimates(index)) : blindEstimates(this.rowCount);
  }

  dictionary(index: number): ValueTable | undefined {
    return this.isParent(index) ? this.derivedFrom.dictionary(index) : undefined;
  }

  rowGroups(requested: readonly RequestedColumn[]): PendingGroup[] {
    const ofParents = requested.filter(({ index }) => this.isParent(index));
    const ofLeaves = requested.filter(({ index }) => !this.isParent(index) && index !== this.elementMark);
    const merged = <T>(repeated: readonly T[], leaves: readonly T[], mark: T): T[] =>
      requested.map((column) => repeated[ofParents.indexOf(column)] ?? leaves[ofLeaves.indexOf(column)] ?? mark);
    return this.scans.files.flatMap((source, file) => {
      const position = indexOfName(source.columns, this.list.root);
      const scanned = (part: ArrowPart) => ({ definition: part, part, position, dictionary: undefined, coded: false });
      const parts = ofLeaves.map(({ index }) => this.parts[index - this.derivedFrom.columns.length]);
      const leaves = this.scans.scanOf(file, parts.map(scanned));
      const parents = this.scans.scanOf(
        file,
        ofParents.map((column) => this.scans.columnIn(file, column)),
      );
      const repeats = parents.formats.map(repeatedFormat);
      const [formats, zoneMaps] = [merged(repeats, leaves.formats, MARK_FORMAT), requested.map(() => undefined)];
      return source.file.batches.flatMap((batch) => {
        const count = this.countIn(source, batch);
        const step = Math.min(GROUP_ROWS, leaves.stepIn(batch, count), parents.stepIn(batch, batch.rows));
        return Array.from({ length: Math.ceil(count / step) }, (_, nth): PendingGroup => {
          const piece = { batch, first: nth * step, rows: Math.min(step, count - nth * step) };
          const prepare = () => this.prepare(piece, scanned(this.list), leaves, parents, merged);
          return { rows: piece.rows, file, zoneMaps, formats, prepare };
        });
      });
    });
  }

  private async prepare(
    piece: BatchPiece,
    list: ScannedColumn,
    leaves: FileScan,
    parents: FileScan,
    merged: <T>(repeated: readonly T[], leaves: readonly T[], mark: T) => T[],
  ): Promise<BorrowedGroup> {
    const [{ memory }, { rows }] = [this.scans, piece];
    const { pieces, lengths, strays } = await leaves.withArrayOf(piece.batch, list, (array) => parentsOf(array, piece));
    const blocks = new BlockScope(memory);
    try {
      const span = { lengths: storedLengths(lengths, blocks), firstRow: 0, skipped: 0, count: rows };
      const own = await parents.segmentsOf(pieces, lengths.length, blocks);
      const repeated = own.map((segment) => repeatedSegment(memory, span, segment, READERS));
      const nullCount = strays?.reduce((sum, flag) => sum + flag, 0) ?? 0;
      const block = strays ? blocks.store(validityOf(strays)) : span.lengths.block;
      const range = nullCount < rows ? spanning(1n) : undefined;
      const mark = { block, encoded: MARK, rows, nullCount, validity: strays && 0, range };
      const segments = merged(repeated, await leaves.segmentsOf([piece], rows, blocks), mark);
      return { rows, segments, live: undefined, release: () => blocks.close() };
    } catch (error) {
      blocks.close();
      throw error;
    }
  }

  private isParent(index: number): boolean {
    return index < this.derivedFrom.columns.length;
  }

  private countIn({ columns }: ArrowSource, batch: RecordBatch): number {
    const column = batch.column(indexOfName(columns, this.list.root));
    return this.parts[0].path.reduce((array, at) => array.children[at], column).length;
  }
}
