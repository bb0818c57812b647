import { DAY_COUNT, dateRow } from './generator/calendar.ts';
import { customerRow, partRow, supplierRow } from './generator/dimensions.ts';
import { orderRows } from './generator/orders.ts';
import { Random } from './generator/random.ts';
import { sizesAt } from './generator/sizes.ts';
import { TblWriter } from './generator/tbl-writer.ts';
import type { SsbTable } from './schema.ts';

/** A piece of a `.tbl` file that ends at the end of a row. */
export interface TblChunk {
  readonly bytes: Uint8Array;
  /** How much of the table has been generated, up to 1. */
  readonly progress: number;
}

/** A table as `count` items, numbered from 1, each of which gives some rows. */
interface Recipe {
  readonly table: SsbTable;
  readonly count: number;
  rows(item: number, random: Random): (string | number)[][];
}

/** The `.tbl` file of each table, generated as it is read. The same scale and seed always give the same bytes. */
export function generateSsb(scale: number, seed = 1): ReadonlyMap<SsbTable, Iterable<TblChunk>> {
  const sizes = sizesAt(scale);
  const recipes: Recipe[] = [
    { table: 'date', count: DAY_COUNT, rows: (item) => [dateRow(item - 1)] },
    { table: 'supplier', count: sizes.suppliers, rows: (key, random) => [supplierRow(key, random)] },
    { table: 'customer', count: sizes.customers, rows: (key, random) => [customerRow(key, random)] },
    { table: 'part', count: sizes.parts, rows: (key, random) => [partRow(key, random)] },
    { table: 'lineorder', count: sizes.orders, rows: (order, random) => orderRows(order, sizes, random) },
  ];
  return new Map(recipes.map((recipe, stream) => [recipe.table, chunksOf(recipe, new Random(seed, stream))]));
}

function* chunksOf({ count, rows }: Recipe, random: Random): Iterable<TblChunk> {
  const writer = new TblWriter();
  for (let item = 1; item <= count; item++) {
    for (const row of rows(item, random)) writer.row(row);
    if (writer.isFull || item === count) yield { bytes: writer.take(), progress: item / count };
  }
}
