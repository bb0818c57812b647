import type { Dice } from './dice.ts';
import { direction, type Term } from './expressions.ts';
import { PRIME } from './shapes.ts';

/** A query whose columns are called `c0`, `c1` and so on, and which may have millions of rows. */
export interface Relation {
  readonly sql: string;
  readonly types: readonly Term['type'][];
}

export function select(terms: readonly Term[], rest: string, quantifier = ''): Relation {
  const items = terms.map(({ sql }, at) => `${sql} AS c${at}`);
  return { sql: `SELECT ${quantifier}${items.join(', ')} ${rest}`, types: terms.map(({ type }) => type) };
}

/** An integer that depends on a value. */
const AS_INTEGER: Readonly<Record<Term['type'], (value: string) => string>> = {
  INTEGER: (value) => value,
  BIGINT: (value) => value,
  'DECIMAL(12,2)': (value) => `(${value} % 1000000 * 100)::BIGINT`,
  DOUBLE: (value) => `floor(${value} * 1024)::BIGINT`,
  VARCHAR: (value) => `(length(${value}) + 41 * ascii(right(${value}, 1)) + 1009 * ascii(right(${value}, 3)))`,
  DATE: (value) => `(${value} - DATE '1970-01-01')`,
  TIMESTAMP: (value) => `extract(epoch FROM ${value})::BIGINT`,
  BOOLEAN: (value) => `${value}::INTEGER`,
  inexact: (value) => `(${value} IS NULL)::INTEGER`,
};

/** One row that depends on all the rows, in any order. The squares notice values that have moved to another row. */
export function checksum({ sql, types }: Relation): string {
  const parts = types.map(
    (type, at) => `coalesce(${AS_INTEGER[type](`c${at}`)} % ${PRIME}, -7)::BIGINT * ${2 * at + 1}`,
  );
  const hashes = `SELECT (${parts.join(' + ')}) % ${PRIME} AS h FROM (${sql}) r`;
  return `SELECT count(*), sum(h), sum(h * h % ${PRIME}) FROM (${hashes}) hashes`;
}

/** The first rows in an order in which only equal rows tie, provided that the exact columns determine the others. */
export function firstRows(dice: Dice, { sql, types }: Relation): string {
  const exact = [...types.keys()].filter((at) => types[at] !== 'inexact');
  const keys = dice.shuffled(exact).map((at) => `c${at}${direction(dice)}`);
  const offset = dice.chance(20) ? ` OFFSET ${dice.pick([1, 100, 70_000])}` : '';
  return `${sql} ORDER BY ${keys.join(', ')} LIMIT ${dice.pick([1, 10, 100, 3000])}${offset}`;
}
