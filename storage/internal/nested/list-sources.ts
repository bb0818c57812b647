import type { ListCoded } from '../../../ir/formats/nested.ts';
import type { PreparedGroup } from '../../../ir/sources/row-group.ts';
import type {
  Excerpt,
  KeyLookup,
  ListAccess,
  RequestedColumn,
  TableSource,
  WantedValues,
} from '../../../ir/sources/table-source.ts';
import { INTEGER } from '../../../ir/types.ts';
import type { Memory } from '../../memory/memory.ts';
import { childrenOf, type Segment } from '../segment.ts';
import { DerivedSource } from './derived-source.ts';
import { ElementSource } from './element-source.ts';
import type { ColumnsOf, StoredColumns } from './stored-columns.ts';

/** The rows of a source, with excerpts of its lists as further columns. */
class ExcerptSource extends DerivedSource {
  readonly name = this.derivedFrom.name;
  readonly rowCount = this.derivedFrom.rowCount;

  lookUp(wanted: WantedValues): KeyLookup | undefined {
    return this.derivedFrom.lookUp?.(wanted);
  }

  rowGroups(columns: readonly RequestedColumn[]): PreparedGroup[] {
    const segments = columns.map((column) => this.scanned(column));
    return this.derivedFrom.rowGroups([]).map((group, at) => ({ ...group, segments: segments.map((all) => all[at]) }));
  }
}

const MAX_DERIVED = 64;

const excerptOf = (list: Segment, only: number | undefined): Segment =>
  only === undefined
    ? childrenOf(list)[0]
    : { ...list, encoded: { ...(list.encoded as ListCoded), only }, sample: undefined };

/** The ways into the lists of a stored source. It keeps the sources that it derives, and so their statistics. */
export class StoredLists implements ListAccess {
  private readonly derived = new Map<string, TableSource | undefined>();

  constructor(
    private readonly source: StoredColumns,
    private readonly memory: Memory,
    private readonly columnsOf: ColumnsOf,
  ) {}

  /** Files of format version 1 have packed lists, and so do columns with a COMPRESSION. */
  has(column: number): boolean {
    const segments = this.source.segments(column);
    return (
      segments.length > 0 && segments.every(({ encoded }) => encoded.kind === 'list' && encoded.only === undefined)
    );
  }

  withExcerpts(excerpts: readonly Excerpt[]): TableSource | undefined {
    return this.derive(JSON.stringify(excerpts), () => {
      const { source } = this;
      const added = excerpts.map(({ column, position }) => {
        const { name, type } = source.columns[column];
        return position === undefined
          ? { name: `len(${name})`, type: INTEGER }
          : { name: `${name}[${position + 1}]`, type };
      });
      const all = excerpts.map(({ column, position }) =>
        source.segments(column).map((list) => excerptOf(list, position)),
      );
      const groups = all[0].map(({ rows }, at) => ({ rows, segments: all.map((segments) => segments[at]) }));
      return new ExcerptSource(source, this.columnsOf(added, groups));
    });
  }

  elements(columns: readonly number[]): TableSource | undefined {
    return this.derive(`elements ${columns}`, () =>
      ElementSource.of(this.source, columns, this.memory, this.columnsOf),
    );
  }

  private derive(key: string, make: () => DerivedSource | undefined): TableSource | undefined {
    if (!this.derived.has(key)) {
      const made = make();
      if (made) made.lists = new StoredLists(made, this.memory, this.columnsOf);
      if (this.derived.size >= MAX_DERIVED) this.derived.clear();
      this.derived.set(key, made);
    }
    return this.derived.get(key);
  }
}
