import type { Scalar } from '../../../../ir/scalar.ts';
import { type Family, familyOf, type SqlType, typeName } from '../../../../ir/types.ts';
import type { Database, Mode } from '../../../../runtime/index.ts';
import { listOf } from '../../tables.ts';
import { declined } from './cascades.ts';
import type { Pattern } from './patterns.ts';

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

/** Stores a pattern in the table `plain`, and gives the way to copy it to `t` in a format, and to question either. */
export async function withPattern(db: Database, [type, valueAt]: Pattern) {
  const values = listOf(ROWS, (row) => literal(valueAt(row), type));
  const create = (table: string, format: string) =>
    `DROP TABLE IF EXISTS ${table}; CREATE TABLE ${table} (id INTEGER, x ${typeName(type)} COMPRESSION "${format}");`;
  await db.exec(`${create('plain', 'plain')} INSERT INTO plain VALUES ${values.map((x, id) => `(${id}, ${x})`)}`);
  const answer = async (table: string, mode: Mode) => {
    const result = await db.query(queryOn(table, familyOf(type), [values[5], values[1500]]), [], { mode, exact: true });
    return result
      .rows()
      .map(([id, x]) => `${id} ${Object.is(x, -0) ? '-0' : x}`)
      .join('\n');
  };
  return {
    expected: await answer('plain', 'interpreted'),
    answer: (mode: Mode) => answer('t', mode),
    holds: (format: string) =>
      db.exec(`${create('t', format)} INSERT INTO t SELECT * FROM plain`).then(() => true, declined),
  };
}
