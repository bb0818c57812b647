import { afterAll, beforeAll, expect, test } from 'vitest';
import type { Scalar } from '../../../ir/scalar.ts';
import { type Family, familyOf, type SqlType, typeName } from '../../../ir/types.ts';
import { Database } from '../../../runtime/index.ts';
import { seeds } from '../../property/settings.ts';
import { MODES } from '../../support/modes.ts';
import { listOf } from '../tables.ts';
import { declined, formatsFor } from './cascades.ts';
import { PATTERNS } from './patterns.ts';

// Each format must answer as `plain` does. Between them the queries take every path through a decoder: all rows, a
// few rows, blocks of rows, ranges, key sets, and tests on compressed text.

const ROWS = 2300;

function literal(value: Scalar, type: SqlType): string {
  if (value === null) return `NULL::${typeName(type)}`;
  return `'${Object.is(value, -0) ? '-0' : String(value).replaceAll("'", "''")}'::${typeName(type)}`;
}

function conditions(family: Family, [a, b]: string[]): string[] {
  const anywhere = [`x BETWEEN least(${a}, ${b}) AND greatest(${a}, ${b})`, `x = ${a}`, `(x <> ${a} OR id = 7)`];
  if (family !== 'text') return [...anywhere, 'x IN (SELECT x FROM plain WHERE id % 700 = 3)'];
  return [
    ...anywhere,
    `x IN (${a}, '', 'absent')`,
    "x NOT LIKE '%special%requests%'",
    "x LIKE '%éci_l%'",
    "x LIKE 'row 1%'",
  ];
}

function queryOn(table: string, family: Family, constants: string[]): string {
  const filtered = conditions(family, constants).map((test) => `SELECT sum(id), NULL FROM ${table} WHERE ${test}`);
  const totals = family === 'exact' ? ['min', 'max'].map((of) => `SELECT -1, ${of}(x) FROM ${table}`) : [];
  const rows = ['id % 1000 < 300', 'id % 301 = 300'].map((test) => `SELECT id, x FROM ${table} WHERE ${test}`);
  return `${[...rows, ...filtered, ...totals].join(' UNION ALL ')} ORDER BY 1, 2`;
}

let db: Database;
beforeAll(async () => {
  db = await Database.open(undefined, { mode: 'interpreted', checked: true });
});
afterAll(() => db.close());

/** Compiling takes time, so in one round a format meets only this fraction of the patterns for integers. */
const TURNS = 4;

const CASES = seeds(1).flatMap((seed) => Object.keys(PATTERNS).map((name, i) => [name, seed + i] as const));

test.for(CASES)('the formats answer queries on %s, seed %i', async ([name, seed]) => {
  const [type, valueAt] = PATTERNS[name];
  const family = familyOf(type);
  const values = listOf(ROWS, (row) => literal(valueAt(row), type));
  const create = (table: string, format: string) =>
    `DROP TABLE IF EXISTS ${table}; CREATE TABLE ${table} (id INTEGER, x ${typeName(type)} COMPRESSION "${format}");`;
  await db.exec(`${create('plain', 'plain')} INSERT INTO plain VALUES ${values.map((x, id) => `(${id}, ${x})`)}`);
  const answer = async (table: string, mode: (typeof MODES)[number]) => {
    const result = await db.query(queryOn(table, family, [values[5], values[1500]]), [], { mode, exact: true });
    return result
      .rows()
      .map(([id, x]) => `${id} ${Object.is(x, -0) ? '-0' : x}`)
      .join('\n');
  };
  const expected = await answer('plain', 'interpreted');
  const turns = family === 'exact' ? TURNS : 1;
  for (const format of formatsFor(family, turns, seed).filter((_, i) => (i + seed) % turns === 0)) {
    const isHeld = await db.exec(`${create('t', format)} INSERT INTO t SELECT * FROM plain`).then(() => true, declined);
    for (const mode of isHeld ? MODES : []) expect(await answer('t', mode), `${format}, ${mode}`).toBe(expected);
  }
});
