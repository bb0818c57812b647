import type { ColumnDefinition, SegmentInfo, TableInfo, TableSchema, UniqueKey } from '../../ir/catalog.ts';
import { definitionOfTable } from '../../ir/constraints.ts';
import { expected } from '../../ir/errors.ts';
import type { ValueTable } from '../../ir/expressions/expression.ts';
import type { PreparedGroup, ScannedSegment } from '../../ir/sources/row-group.ts';
import type { ColumnEstimates, ColumnFacts, Measure, TableSummary } from '../../ir/sources/statistics.ts';
import type { KeyLookup, RequestedColumn, TableSource, WantedValues } from '../../ir/sources/table-source.ts';
import type { Memory } from '../memory/memory.ts';
import { once } from '../once.ts';
import { type ListedColumn, listEntries } from './dictionaries/entry-list.ts';
import { type CodedColumn, mergeDictionaries } from './dictionaries/merged-dictionary.ts';
import { KeyIndex } from './keys/key-index.ts';
import { indexedColumnsOf, lookUp } from './keys/lookup.ts';
import { StoredLists } from './nested/list-sources.ts';
import type { ColumnsOf } from './nested/stored-columns.ts';
import { blocksOf, type RowGroup, type Segment } from './segment.ts';
import { estimatesOf } from './statistics/estimates.ts';
import { factsOf } from './statistics/facts.ts';
import { sampleOf } from './statistics/sample.ts';
import { sizesOf } from './statistics/sizes.ts';
import { measureOf, measureOfAll } from './statistics/summary.ts';

/**
 * One unchanging state of a table. A write makes a new state, which shares the blocks that did not change, and the
 * catalog takes it only if the whole statement succeeds. That is all there is to atomicity.
 *
 * A row's id is the index of its group times 65,536 plus its number in the group, and holds only within one state.
 */
export class Table implements TableInfo {
  readonly memory: Memory;
  readonly name: string;
  readonly columns: readonly ColumnDefinition[];
  readonly keys: readonly UniqueKey[];
  readonly checks: TableSchema['checks'];
  readonly foreignKeys: TableSchema['foreignKeys'];
  readonly indexes: TableSchema['indexes'];
  /** Each has a row that is not deleted. */
  readonly groups: readonly RowGroup[];
  readonly rowCount: number;
  private owners = 1;
  private knownLists: StoredLists | undefined;
  private readonly knownFacts: ColumnFacts[] = [];
  private readonly knownEstimates: ColumnEstimates[] = [];
  private readonly dictionaries = new Map<number, CodedColumn | undefined>();
  private readonly entryLists = new Map<number, ListedColumn | undefined>();
  private readonly splits = new Map<number, { coded: TableSource; rest: TableSource }>();
  private readonly sample = once(() => sampleOf(this.groups, this.rowCount));

  /** Becomes an owner of the groups' blocks. The caller owns the table. */
  constructor(
    memory: Memory,
    { name, columns, keys, checks, foreignKeys, indexes }: TableSchema,
    groups: readonly RowGroup[],
  ) {
    this.memory = memory;
    this.name = name;
    this.columns = columns;
    this.keys = keys;
    this.checks = checks;
    this.foreignKeys = foreignKeys;
    this.indexes = indexes;
    this.groups = groups;
    this.rowCount = groups.reduce((sum, group) => sum + group.liveCount, 0);
    for (const group of groups) for (const block of blocksOf(group)) block.retain();
    for (const key of indexedColumnsOf(this)) KeyIndex.of(key, memory).join(this);
  }

  /** A table with no rows, which holds no memory. The columns of a primary key become NOT NULL. */
  static empty(memory: Memory, schema: TableSchema): Table {
    const { columns, keys } = schema;
    const primary = keys.find((key) => key.primary)?.columns ?? [];
    const checked = columns.map((column, i) => (primary.includes(i) ? { ...column, notNull: true } : column));
    return new Table(memory, { ...definitionOfTable(schema), columns: checked }, []);
  }

  retain(): void {
    this.owners++;
  }

  release(): void {
    if (--this.owners > 0) return;
    for (const group of this.groups) for (const block of blocksOf(group)) block.release();
    for (const key of indexedColumnsOf(this)) KeyIndex.of(key, this.memory).leave(this);
  }

  get lists(): StoredLists {
    this.knownLists ??= new StoredLists(this, this.memory, this.columnsOf);
    return this.knownLists;
  }

  /** A column's segments, in scan order. */
  segments(column: number): Segment[] {
    return this.groups.map((group) => group.segments[column]);
  }

  facts(column: number): ColumnFacts {
    this.knownFacts[column] ??= factsOf(this, column, this.segments(column));
    return this.knownFacts[column];
  }

  summary(measures: readonly Measure[]): TableSummary | undefined {
    const isKnown = (group: RowGroup) => measures.every((measure) => measureOf(group, measure) !== undefined);
    const [known, rest] = [this.groups.filter(isKnown), this.groups.filter((group) => !isKnown(group))];
    if (known.length === 0 && rest.length > 0) return undefined;
    const values = measures.map((measure) => measureOfAll(known, measure));
    return { values, rest: rest.length > 0 ? this.part(rest) : undefined };
  }

  estimates(column: number): ColumnEstimates {
    this.knownEstimates[column] ??= estimatesOf({
      column,
      type: this.columns[column].type,
      rowCount: this.rowCount,
      segments: this.segments(column),
      facts: this.facts(column),
      sample: this.sample,
    });
    return this.knownEstimates[column];
  }

  dictionary(column: number): ValueTable | undefined {
    return this.merged(column)?.table;
  }

  entryList(column: number): ListedColumn | undefined {
    if (!this.entryLists.has(column))
      this.entryLists.set(column, listEntries(this.memory, this.columns[column].type, this.segments(column)));
    return this.entryLists.get(column);
  }

  splitByCodes(column: number): { coded: TableSource; rest: TableSource } | undefined {
    const list = this.entryList(column);
    if (!list?.isMerged) return undefined;
    const part = (isListed: boolean) =>
      this.part(this.groups.filter(({ segments }) => list.isListed(segments[column]) === isListed));
    const parts = this.splits.get(column) ?? { coded: part(true), rest: part(false) };
    this.splits.set(column, parts);
    return parts;
  }

  storage(column: number): SegmentInfo[] {
    return sizesOf(this.columns[column].type, this.segments(column));
  }

  lookUp(wanted: WantedValues): KeyLookup | undefined {
    return lookUp(this, wanted);
  }

  rowGroups(columns: readonly RequestedColumn[]): PreparedGroup[] {
    const codes = columns.map((column) => (column.coded ? this.codes(column) : undefined));
    return this.groups.map(({ rows, segments, live }, group) => ({
      rows,
      segments: columns.map(({ index }, at) => codes[at]?.[group] ?? segments[index]),
      live,
    }));
  }

  /** Some of the groups as a source. It gives up its blocks at once, as this table keeps them. */
  private part(groups: readonly RowGroup[]): TableSource {
    const part = new Table(this.memory, this, groups);
    part.release();
    return part;
  }

  /** Some children of the lists as a table. It too gives up its blocks at once. */
  private get columnsOf(): ColumnsOf {
    return (columns, groups) => {
      const schema = { name: this.name, columns: columns.map((column) => ({ ...column, notNull: false })), keys: [] };
      const whole = groups.map((group) => ({ ...group, live: undefined, liveCount: group.rows, full: true }));
      const table = new Table(this.memory, schema, whole);
      table.release();
      return table;
    };
  }

  /** A column's segments as positions in its merged dictionary, or in its entry list. */
  private codes({ index, listed }: RequestedColumn): readonly ScannedSegment[] {
    if (listed) return expected(this.entryList(index), 'entry list').segments(listed.overflow);
    return expected(this.merged(index), 'merged dictionary').segments();
  }

  private merged(column: number): CodedColumn | undefined {
    if (!this.dictionaries.has(column))
      this.dictionaries.set(column, mergeDictionaries(this.memory, this.columns[column].type, this.segments(column)));
    return this.dictionaries.get(column);
  }
}
