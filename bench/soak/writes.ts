import type { Dice } from './dice.ts';
import { fieldsOf, named, predicate } from './expressions.ts';
import { BOUNDED_KEYS, type Table, UNIQUE_KEYS } from './table.ts';

/** A statement that changes a table. It leaves most of the rows there, and the keys as unique as they were. */
export function drawWrite(dice: Dice, table: Table, tables: readonly Table[]): string {
  const fields = fieldsOf(table, table.name);
  const [seq] = named(fields, 'seq');
  const start = dice.pick(seq.samples);
  const share = dice.pick([
    `${seq.sql} BETWEEN ${start} AND ${start}::BIGINT + ${dice.pick([0, 100, 5000, 80_000])}`,
    `${table.name}.id % ${dice.pick([7, 101, 9973])} = 3`,
  ]);
  const rows = dice.chance(50) ? share : `${share} AND ${predicate(dice, fields)}`;
  const { name, samples } = dice.pick(fields.filter((field) => !BOUNDED_KEYS.includes(field.name)));
  const value = dice.chance(20) ? 'NULL' : dice.pick(samples);
  const other = `${dice.pick(tables).name} other`;
  const match = `${table.name}.${dice.pick(['id', 'ref'])} = other.${dice.pick(UNIQUE_KEYS)}`;
  return dice.oneOf(
    [3, () => table.insert(dice.pick([1, 100, 5000, 70_000]))],
    [2, () => `UPDATE ${table.name} SET ${name} = ${value} WHERE ${rows}`],
    [
      1,
      () => `UPDATE ${table.name} SET ${name} = ${value} WHERE ${predicate(dice, fields)} AND ${table.name}.id % 3 = 0`,
    ],
    [1, () => `UPDATE ${table.name} SET ${name} = other.${name} FROM ${other} WHERE ${match} AND ${rows}`],
    [3, () => `DELETE FROM ${table.name} WHERE ${rows}`],
    [1, () => `DELETE FROM ${table.name} USING ${other} WHERE ${match} AND ${rows}`],
  );
}

/**
 * A statement of `drawWrite` as DuckDB must get it. Its DELETE misses a partner that it has itself just deleted, so a
 * sort makes it read all the partners first.
 */
export function writeForDuckDb(sql: string): string {
  return sql.replace(/ USING (\w+) other /, ' USING (SELECT * FROM $1 ORDER BY id LIMIT 1000000000) other ');
}
