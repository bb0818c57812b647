import { SSB_QUERIES } from '../../ssb/queries.ts';
import { SSB_SCHEMA } from '../../ssb/schema.ts';
import type { TableSummary } from '../data/catalog.ts';
import { byId } from '../page/dom.ts';

const WITHOUT_TABLES = `SELECT n % 7 AS remainder, count(*), sum(n)
FROM generate_series(1, 1000000) AS numbers(n)
GROUP BY remainder
ORDER BY remainder`;

const menu = byId<HTMLSelectElement>('examples');
menu.append(...Object.keys(SSB_QUERIES).map((name) => new Option(`SSB ${name}`, name)));

/** Breaks each line that would not fit the editor at its last AND that does. */
const wrapped = (sql: string): string => sql.replace(/^(?=.{71})(.{1,70}) (AND [a-z(])/gm, '$1\n  $2');

const textOf = (name: string): string => wrapped(SSB_QUERIES[name].replace(/^ {4}/gm, '').trim());

/** Offers the queries of the Star Schema Benchmark if its tables are there. */
export function offerExamples(tables: readonly TableSummary[]): void {
  menu.hidden = !Object.keys(SSB_SCHEMA).every((name) => tables.some((table) => table.name === name));
}

/** The query to start with. */
export const firstExample = (): string => (menu.hidden ? WITHOUT_TABLES : textOf('q2.1'));

export function acceptExamples(onChoice: (sql: string) => void): void {
  menu.onchange = () => onChoice(textOf(menu.value));
}

/** Names the example that the editor holds, if it holds one. */
export function nameExample(sql: string): void {
  menu.value = Object.keys(SSB_QUERIES).find((name) => textOf(name) === sql) ?? '';
}
