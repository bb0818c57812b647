import type { Dice } from './dice.ts';
import { comparison, type Field, fieldsOf, named, predicate } from './expressions.ts';
import { BOUNDED_KEYS, type Table, UNIQUE_KEYS } from './table.ts';

/** The FROM and WHERE clauses of a query, and the columns that they offer. */
export interface Source {
  readonly sql: string;
  readonly fields: readonly Field[];
}

/** Draws scans, joins and subqueries of some tables. None gives more than a few times as many rows as the tables have. */
export class Sources {
  #aliases = 0;

  constructor(
    private readonly dice: Dice,
    private readonly tables: readonly Table[],
  ) {}

  any(): Source {
    return this.dice.oneOf([5, () => this.scan()], [4, () => this.join()], [2, () => this.withSubquery()]);
  }

  scan(): Source {
    const { sql, fields } = this.table();
    return { sql: `FROM ${sql}${where(this.filters(fields))}`, fields };
  }

  join(): Source {
    const { dice } = this;
    let { sql, fields } = this.table();
    for (const keys of dice.chance(80) ? [BOUNDED_KEYS] : [BOUNDED_KEYS, UNIQUE_KEYS]) {
      const other = this.table();
      const kind = dice.pick(['JOIN', 'JOIN', 'LEFT JOIN', 'LEFT JOIN', 'LEFT JOIN', 'RIGHT JOIN', 'FULL JOIN']);
      const input = dice.chance(20)
        ? `(SELECT * FROM ${other.sql}${where(this.filters(other.fields))}) ${other.alias}`
        : other.sql;
      // DuckDB compares all pairs of rows if a term reads only a side whose unmatched rows are kept.
      const filtered = kind === 'FULL JOIN' ? [] : kind === 'RIGHT JOIN' ? fields : other.fields;
      const terms = filtered.length > 0 && dice.chance(10) ? [predicate(dice, filtered)] : [];
      sql += ` ${kind} ${input} ON ${[this.match(fields, other.fields, keys), ...terms].join(' AND ')}`;
      fields = [...fields, ...other.fields];
    }
    return { sql: `FROM ${sql}${where(dice.chance(50) ? this.filters(fields) : [])}`, fields };
  }

  private withSubquery(): Source {
    const { dice } = this;
    const [outer, inner] = [this.table(), this.table()];
    const { sql: value, name } = dice.pick(outer.fields.filter(({ type }) => type !== 'BOOLEAN'));
    const [{ sql: alike }] = named(inner.fields, name);
    const not = dice.pick(['', 'NOT ']);
    const select = (item: string, ...terms: string[]) =>
      `(SELECT ${item} FROM ${inner.sql}${where([...terms, ...this.filters(inner.fields)])})`;
    const correlation = this.match(outer.fields, inner.fields, BOUNDED_KEYS);
    const extreme = `${dice.pick(['min', 'max'])}(${alike})`;
    const test = dice.oneOf(
      [3, () => `${not}EXISTS ${select('1', correlation)}`],
      [2, () => `${this.key(outer.fields)} ${not}IN ${select(this.key(inner.fields))}`],
      [2, () => `${value} ${not}IN ${select(alike)}`],
      [1, () => `${value} ${comparison(dice)} ${select(extreme)}`],
      [1, () => `${value} ${comparison(dice)} ${select(extreme, correlation)}`],
      [1, () => `${select('count(*)', correlation)} ${comparison(dice)} 1`],
    );
    const term = dice.chance(20) ? `(${test} OR ${predicate(dice, outer.fields)})` : test;
    return { sql: `FROM ${outer.sql}${where([term, ...this.filters(outer.fields)])}`, fields: outer.fields };
  }

  /** A join's condition, under which a left row has few partners. */
  private match(left: readonly Field[], right: readonly Field[], keys: readonly string[]): string {
    const { dice } = this;
    const [a, b] = [this.key(left), named(right, dice.pick(keys))[0].sql];
    const { sql, name } = dice.pick(left);
    const [{ sql: alike }] = named(right, name);
    return dice.oneOf(
      [14, () => `${a} = ${b}`],
      [1, () => `${a}::VARCHAR = ${b}::VARCHAR`],
      [1, () => `${a} = ${b} AND ${sql} ${dice.pick(['=', 'IS NOT DISTINCT FROM'])} ${alike}`],
      [2, () => `${a} = ${b} AND ${sql} ${comparison(dice)} ${alike}`],
    );
  }

  private key(fields: readonly Field[]): string {
    return this.dice.pick(named(fields, this.dice.pick([...BOUNDED_KEYS, 'ref', 'ref', 'batch']))).sql;
  }

  private filters(fields: readonly Field[]): string[] {
    return this.dice.chance(40) ? [] : this.dice.several(1, 2, () => predicate(this.dice, fields));
  }

  private table(): Source & { readonly alias: string } {
    const table = this.dice.pick(this.tables);
    const alias = `${table.name}${++this.#aliases}`;
    return { sql: `${table.name} ${alias}`, alias, fields: fieldsOf(table, alias) };
  }
}

const where = (terms: readonly string[]) => (terms.length > 0 ? ` WHERE ${terms.join(' AND ')}` : '');
