import { quoteText } from '../../frontend/sql/syntax/spelling.ts';
import type { DuckDb } from '../duckdb.ts';
import type { Dice } from './dice.ts';
import { drawShapes, type Shape } from './shapes.ts';

/** No two rows agree in one of these. */
export const UNIQUE_KEYS = ['id', 'id', 'seq'];
/** Joining on one of these multiplies rows by four at most. */
export const BOUNDED_KEYS = [...UNIQUE_KEYS, 'basket'];

export interface TableColumn extends Shape {
  readonly name: string;
  /** Constants that occur in the column, or did, and NULL. */
  readonly samples: readonly string[];
}

/** A table whose rows are a function of their numbers, so that a statement of a few lines fills it in any engine. */
export class Table {
  #inserted = 0;

  private constructor(
    readonly name: string,
    readonly initialRows: number,
    readonly columns: readonly TableColumn[],
  ) {}

  /** Draws a table of `min` to `max` rows. Half of them end on the edge of a row group, or next to it. */
  static async draw(dice: Dice, name: string, [min, max]: readonly [number, number], duckdb: DuckDb): Promise<Table> {
    const edge = 65_536 * dice.between(Math.ceil(min / 65_536), Math.floor(max / 65_536));
    const rows = dice.chance(50) ? dice.between(min, max) : edge + dice.pick([0, 0, 0, 1, -1, 10]);
    const shapes = Object.entries(drawShapes(dice, rows));
    const sampled = [0, rows - 1, ...dice.several(20, 20, () => dice.between(0, rows))];
    const texts = await duckdb.rows(
      `SELECT ${shapes.map(([, { formula }]) => `(${formula})::VARCHAR`)} FROM unnest([${sampled}]::BIGINT[]) s(i)`,
    );
    const columns = shapes.map(([column, shape], at) => {
      const values = texts.flatMap((row) => (row[at] === null ? [] : [constant(String(row[at]), shape)]));
      return { ...shape, name: column, samples: [...values, `NULL::${shape.type}`] };
    });
    return new Table(name, rows, columns);
  }

  definition(primaryKey?: string): string {
    const columns = this.columns.map(({ name, type }) => `${name} ${type}${name === primaryKey ? ' PRIMARY KEY' : ''}`);
    return `CREATE TABLE ${this.name} (${columns.join(', ')})`;
  }

  /** The statement that adds the next rows. */
  insert(count: number): string {
    const first = this.#inserted;
    this.#inserted += count;
    const values = this.columns.map(({ name, formula }) => `\n  ${formula} AS ${name}`);
    const numbers = `generate_series(${first}::BIGINT, ${this.#inserted - 1}::BIGINT) s(i)`;
    return `INSERT INTO ${this.name} SELECT${values}\nFROM ${numbers}`;
  }
}

function constant(text: string, { type }: Shape): string {
  return type === 'INTEGER' ? `(${text})` : `${quoteText(text)}::${type}`;
}
