import type { ElementSpan } from '../../../ir/formats/nested.ts';
import type { Pinnable } from '../../../ir/formats/pinnable.ts';
import { spanning } from '../../../ir/range.ts';
import type { PreparedGroup, ScannedSegment } from '../../../ir/sources/row-group.ts';
import { type ColumnEstimates, type ColumnFacts, repeatedEstimates } from '../../../ir/sources/statistics.ts';
import type { ColumnParts, RequestedColumn, SourceColumn } from '../../../ir/sources/table-source.ts';
import { BOOLEAN, elementTypeOf, type ListType, type MapType, type SqlType } from '../../../ir/types.ts';
import type { Memory } from '../../memory/memory.ts';
import { childrenOf, type Segment } from '../segment.ts';
import { READERS } from '../segments/reader.ts';
import { DerivedSource } from './derived-source.ts';
import { areEquallyLong, liveElements, spansOf } from './element-spans.ts';
import { repeatedSegment } from './repeated.ts';
import type { ColumnsOf, StoredColumns } from './stored-columns.ts';

/** One piece of some lists. */
interface Piece {
  /** The position of their row group. */
  readonly group: number;
  readonly span: ElementSpan;
  readonly live: Pinnable | undefined;
  readonly liveCount: number;
  /** The segments of the lists' own rows, each as it is repeated for this piece. */
  readonly repeats: WeakMap<ScannedSegment, ScannedSegment>;
}

/**
 * A row for each element of some lists that are equally long. Their pieces are its row groups, so they are pruned,
 * filtered and decoded as those of any table are. The columns of the lists' own rows are repeated.
 */
export class ElementSource extends DerivedSource {
  readonly rowCount: number;

  private constructor(
    readonly name: string,
    parent: StoredColumns,
    children: StoredColumns,
    private readonly pieces: readonly Piece[],
    private readonly memory: Memory,
  ) {
    super(parent, children);
    this.rowCount = pieces.reduce((sum, { liveCount }) => sum + liveCount, 0);
  }

  static of(parent: StoredColumns, lists: readonly number[], memory: Memory, columnsOf: ColumnsOf) {
    const segments = lists.map((column) => parent.segments(column));
    const groups = parent.rowGroups([]);
    // A deleted row may hold any filler.
    if (groups.some(({ live }, at) => live && !areEquallyLong(segments.map((all) => all[at])))) return undefined;
    const pieces = groups.flatMap(({ live }, group) =>
      spansOf(segments[0][group]).map(
        (span): Piece => ({ group, span, ...liveElements(memory, span, live), repeats: new WeakMap() }),
      ),
    );
    const leaves = new Leaves(parent.columns.length, lists.length);
    for (const [at, column] of lists.entries()) {
      const { name, type } = parent.columns[column];
      leaves.describe(
        at,
        `${name}[]`,
        elementTypeOf(type as ListType | MapType),
        segments[at].flatMap((list) => childrenOf(list).slice(1)),
      );
    }
    const children = columnsOf(
      leaves.columns,
      pieces.map(({ span }, at) => ({ rows: span.count, segments: leaves.segments.map((all) => all[at]) })),
    );
    return new ElementSource(`${parent.name}.${parent.columns[lists[0]].name}`, parent, children, pieces, memory);
  }

  override segments(column: number): readonly Segment[] {
    return this.isChild(column) ? super.segments(column) : [];
  }

  override facts(column: number): ColumnFacts {
    return this.isChild(column) ? super.facts(column) : { ...super.facts(column), unique: false };
  }

  override estimates(column: number): ColumnEstimates {
    return this.isChild(column) ? super.estimates(column) : repeatedEstimates(super.estimates(column));
  }

  rowGroups(columns: readonly RequestedColumn[]): PreparedGroup[] {
    const scanned = columns.map((column) => this.scanned(column));
    return this.pieces.map((piece, at) => ({
      rows: piece.span.count,
      live: piece.live,
      segments: scanned.map((all, i) =>
        this.isChild(columns[i].index) ? all[at] : this.repeat(all[piece.group], piece),
      ),
    }));
  }

  private repeat(values: ScannedSegment, { span, repeats }: Piece): ScannedSegment {
    const segment = repeats.get(values) ?? repeatedSegment(this.memory, span, values, READERS);
    repeats.set(values, segment);
    return segment;
  }
}

/** The columns for the elements of some lists: one for each list, and after those the parts of any that are structs. */
class Leaves {
  readonly columns: SourceColumn[] = [];
  readonly segments: (readonly Segment[])[] = [];

  constructor(
    private readonly firstColumn: number,
    private next: number,
  ) {}

  describe(at: number, name: string, type: SqlType, pieces: readonly Segment[]): void {
    this.columns[at] =
      type.kind === 'struct' ? { name, type, parts: this.partsOf(name, type, pieces) } : { name, type };
    this.segments[at] = pieces;
  }

  private partsOf(name: string, type: SqlType, pieces: readonly Segment[]): ColumnParts {
    const isStruct = type.kind === 'struct';
    const at = this.next++;
    this.columns[at] = { name, type: isStruct ? BOOLEAN : type, isPart: true };
    this.segments[at] = isStruct ? pieces.map(presenceOf) : pieces;
    if (!isStruct) return this.firstColumn + at;
    const fieldOf = (nth: number) => pieces.map((piece) => childrenOf(piece)[nth]);
    const fields = type.fields.map((field, nth) => this.partsOf(`${name}.${field.name}`, field.type, fieldOf(nth)));
    return { presence: this.firstColumn + at, fields };
  }
}

/** TRUE, with the NULLs of some structs. */
const presenceOf = (structs: Segment): Segment => ({
  ...structs,
  encoded: { kind: 'constant', parameter: 1 },
  range: structs.nullCount < structs.rows ? spanning(1n) : undefined,
});
