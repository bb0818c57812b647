import type { Column } from '../../../../ir/expressions/expression.ts';
import type { ZoneMap, ZoneMaps } from '../../../../ir/sources/zone-map.ts';
import type { ParquetFile } from '../file.ts';
import type { Chunk } from '../metadata/chunk.ts';
import type { Leaf } from '../metadata/schema.ts';
import { zoneMapOf } from '../metadata/zone-maps.ts';

/** The position in a file of the column that a filter means. Undefined or -1 unless it is there, and of the same type. */
export type PositionOf = (column: Column) => number | undefined;

/** A flat column in one row group. */
export interface GroupColumn {
  readonly leaf: Leaf;
  readonly chunk: Chunk;
  readonly isOrdered: boolean;
  readonly zone: ZoneMap;
}

/** What the footer says of the columns that some filters read in a row group. */
export class GroupColumns {
  readonly #known = new Map<number, GroupColumn | undefined>();

  constructor(
    private readonly file: ParquetFile,
    private readonly group: number,
    readonly positionOf: PositionOf,
  ) {}

  at(position: number): GroupColumn | undefined {
    if (!this.#known.has(position)) this.#known.set(position, this.#describe(position));
    return this.#known.get(position);
  }

  /** The chunks' zone maps, as a function refines them. */
  zoneMaps(refined: (position: number, column: GroupColumn) => ZoneMap): ZoneMaps {
    return (wanted) => {
      const position = this.positionOf(wanted) ?? -1;
      const column = this.at(position);
      return column && refined(position, column);
    };
  }

  #describe(position: number): GroupColumn | undefined {
    const leaf = position < 0 ? undefined : this.file.leaf(position);
    if (!leaf) return undefined;
    const [chunk, isOrdered] = [this.file.chunk(this.group, position), this.file.isOrdered(position)];
    return { leaf, chunk, isOrdered, zone: zoneMapOf(chunk, leaf, isOrdered) };
  }
}
