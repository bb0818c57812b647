import type { FileColumn } from '../../../../ir/files.ts';
import { ARRAY_COST } from '../../../../ir/formats/read-cost.ts';
import { hull, intersect, isEmpty, type Range, sizeOf, spanning } from '../../../../ir/range.ts';
import { compareData, type Datum } from '../../../../ir/scalar.ts';
import { type ColumnEstimates, type ColumnFacts, factsOfType } from '../../../../ir/sources/statistics.ts';
import type { ZoneMap } from '../../../../ir/sources/zone-map.ts';
import { familyOf, sameType } from '../../../../ir/types.ts';
import { rowsIn } from '../../../row-counts.ts';
import type { ByteSource } from '../../files/byte-source.ts';
import type { ParquetFile } from '../file.ts';
import type { Chunk } from '../metadata/chunk.ts';
import type { Levels } from '../metadata/schema.ts';

/** One of Parquet's row groups, which a scan cuts into shorter ones of its own. */
export interface FileGroup {
  readonly file: ParquetFile;
  readonly source: ByteSource;
  /** The file's place in its table, and the group's in its file. */
  readonly fileIndex: number;
  readonly index: number;
  readonly rows: number;
}

/** A column in one row group, as the footer describes it. */
export interface ColumnPart {
  /** Among the file's columns, or -1 if it lacks this one. */
  readonly position: number;
  /** Absent unless the file has the column flat and in the table's type. */
  readonly chunk: Chunk | undefined;
  readonly bytes: number;
  readonly zoneMap: ZoneMap | undefined;
  /** Present if it tells only of the chunk's levels. */
  readonly levels?: Levels;
}

const ALL_NULL: ZoneMap = { mayHaveNulls: true, mayHaveValues: false };

/** The columns of each file in which a scan has found the statistics false. */
const disproved = new WeakMap<ParquetFile, Set<number>>();

export function distrust(file: ParquetFile, position: number): void {
  disproved.set(file, (disproved.get(file) ?? new Set<number>()).add(position));
}

const isDistrusted = (file: ParquetFile, position: number): boolean => disproved.get(file)?.has(position) ?? false;

function partOf({ file, index }: FileGroup, { name, type }: FileColumn): ColumnPart {
  const position = file.positionOf(name);
  if (position < 0) return { position, chunk: undefined, bytes: 0, zoneMap: ALL_NULL };
  const chunk = file.chunk(index, position);
  const bytes = chunk.uncompressedSize;
  if (!sameType(file.columnAt(position).type, type)) return { position, chunk: undefined, bytes, zoneMap: undefined };
  const levels = file.partAt(position)?.levels;
  if (levels) return { position, chunk, bytes: 0, zoneMap: undefined, levels };
  if (!file.leaf(position)) return { position, chunk: undefined, bytes, zoneMap: file.zoneMap(index, position) };
  if (isDistrusted(file, position))
    return { position, chunk: { ...chunk, isAllCoded: false }, bytes, zoneMap: undefined };
  return { position, chunk, bytes, zoneMap: file.zoneMap(index, position, chunk) };
}

/** With no count in the footer, an entry of a dictionary page is taken to be stored in this many bytes. */
const ENTRY_BYTES = { number: 4, text: 10 };

const HISTOGRAM_BUCKETS = 32;

/**
 * What the footers of some files say of one column. Their claims serve as facts, because no value reaches a scan's
 * operators before it has been checked against them.
 */
export class ParquetColumn {
  readonly parts: readonly ColumnPart[];
  readonly facts: ColumnFacts;
  /** Every row group has a dictionary for all its values, as far as the footers tell. */
  readonly isAllCoded: boolean;
  private known: ColumnEstimates | undefined;

  constructor(
    readonly definition: FileColumn,
    private readonly groups: readonly FileGroup[],
  ) {
    this.parts = groups.map((group) => partOf(group, definition));
    this.isAllCoded = this.parts.every(({ chunk, position }) => chunk?.isAllCoded || position < 0);
    const ranges = this.parts.flatMap(({ zoneMap }) => this.claimedRange(zoneMap) ?? []);
    this.facts = {
      hasNulls: this.parts.some(({ zoneMap }) => zoneMap?.mayHaveNulls ?? true),
      range: familyOf(definition.type) === 'exact' ? ranges.reduce(hull, ranges[0] ?? spanning(0n)) : undefined,
      unique: false,
      sorted: false,
    };
  }

  /** What the values of an exact column may be in one row group. */
  rangeIn({ zoneMap }: ColumnPart): Range | undefined {
    return this.claimedRange(zoneMap) ?? this.facts.range;
  }

  get estimates(): ColumnEstimates {
    const rows = rowsIn(this.groups);
    this.known ??= {
      nullFraction: this.parts.reduce((sum, { chunk }) => sum + (chunk?.nullCount ?? 0), 0) / Math.max(1, rows),
      distinct: Math.max(
        1,
        Math.min(rows, this.distinctEntries(), this.facts.range ? Number(sizeOf(this.facts.range)) : Infinity),
      ),
      hasRuns: false,
      readCost: ARRAY_COST,
      histogram: this.histogram(),
      sample: [],
    };
    return this.known;
  }

  private claimedRange(zoneMap: ZoneMap | undefined): Range | undefined {
    const { range: all } = factsOfType(this.definition.type);
    if (!all || zoneMap?.mayHaveValues === false) return undefined;
    const claimed = intersect(all, { min: BigInt(zoneMap?.min ?? all.min), max: BigInt(zoneMap?.max ?? all.max) });
    return isEmpty(claimed) ? all : claimed;
  }

  /** A row group whose values mostly repeat has met nearly all that there are, unless the groups' ranges lie apart. */
  private distinctEntries(): number {
    const entryBytes = ENTRY_BYTES[familyOf(this.definition.type) === 'text' ? 'text' : 'number'];
    const counts = this.parts.map(({ chunk }, at) => {
      const count = chunk?.distinctCount ?? (chunk?.isAllCoded ? Math.ceil(chunk.dictionaryBytes / entryBytes) : 0);
      return count || (this.parts[at].zoneMap?.mayHaveValues === false ? 0 : this.groups[at].rows);
    });
    const isApart = this.parts.every(({ zoneMap }, at) => {
      const before = this.parts[at - 1]?.zoneMap?.max;
      return (
        at === 0 ||
        (before !== undefined &&
          zoneMap?.min !== undefined &&
          compareData(before, zoneMap.min) <= 0 &&
          zoneMap.min !== zoneMap.max)
      );
    });
    const sum = counts.reduce((all, count) => all + count, 0);
    const fullest = counts.reduce((best, count, at) => (count > counts[best] ? at : best), 0);
    if (isApart || sum === 0) return sum;
    const share = counts[fullest] / this.groups[fullest].rows;
    return counts[fullest] * (sum / counts[fullest]) ** Math.min(1, 2 * share);
  }

  /** Each row group's values are taken to lie evenly between its bounds. */
  private histogram(): Datum[] {
    if (familyOf(this.definition.type) === 'text') return [];
    const step = Math.ceil(this.parts.length / HISTOGRAM_BUCKETS);
    const points = this.parts
      .filter((_, at) => at % step === 0)
      .flatMap(({ zoneMap: { min, max } = ALL_NULL }) => {
        const [low, span] = [Number(min), Number(max) - Number(min)];
        return Number.isFinite(span)
          ? Array.from({ length: HISTOGRAM_BUCKETS + 1 }, (_, at) => low + (span * at) / HISTOGRAM_BUCKETS)
          : [];
      })
      .sort((a, b) => a - b);
    return points.length === 0
      ? []
      : Array.from(
          { length: HISTOGRAM_BUCKETS + 1 },
          (_, at) => points[Math.round((at * (points.length - 1)) / HISTOGRAM_BUCKETS)],
        );
  }
}
