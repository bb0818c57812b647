import { oracleSuite } from '../../support/oracle.ts';

// Both engines write nested values alike, so each expression is compared as text.

const TABLE = `CREATE TABLE t AS SELECT i::INT AS i, nullif(i % 4 - 1, 2)::INT AS n, (i * i * i * i * i * i * i - 4000)::BIGINT AS big,
  nullif(i * 0.75 - 3.125, 0.625)::FLOAT8 AS x, CASE i % 5 WHEN 0 THEN NULL WHEN 1 THEN '' WHEN 2 THEN 'it''s, é'
  WHEN 3 THEN 'null' ELSE 'a' || chr(1) || i END AS s, DATE '2024-02-27' + i::INT AS d FROM generate_series(0, 11) g(i);
  CREATE TABLE u AS SELECT i, n, s, CASE WHEN i <> 3 THEN (ARRAY[n, i, NULL, 7])[1:i % 5] END AS l,
  CASE WHEN i <> 4 THEN struct_pack(a => n, b => ARRAY[s, 'z'], c => struct_pack(x => x, d => d)) END AS r,
  map(ARRAY['k', 'k' || i], ARRAY[big, n]) AS m FROM t`;

const asText = (table: string) => (expression: string) => `SELECT i, (${expression})::VARCHAR FROM ${table}`;

oracleSuite(
  'building nested values',
  'duckdb',
  TABLE,
  [
    'ARRAY[i, n, big]',
    'ARRAY[x, 0.5]',
    'ARRAY[s, NULL]',
    'ARRAY[ARRAY[d], NULL, ARRAY[]]',
    'ARRAY[i * 0.25, big * 12345678901234.5]',
    'struct_pack(i, s, "Odd name" => ARRAY[n > 0])',
    'row(i, s)',
    'ARRAY[struct_pack(a => i), struct_pack(b => s, a => big)]',
    'map(ARRAY[i, -1], ARRAY[s, NULL])',
    '(struct_pack(a => i, b => s)).b',
    '(ARRAY[i, n, 5])[n]',
    's[2:n]',
    's[n]',
    'ARRAY[i, n]::VARCHAR[]',
    'ARRAY[ARRAY[s]]::VARCHAR::VARCHAR[][]',
    't',
  ].map(asText('t')),
);

oracleSuite('reading nested values', 'duckdb', TABLE, [
  ...[
    'l',
    'r',
    'l[1]',
    'l[-1]',
    'l[n]',
    'l[2:]',
    'l[:n]',
    'l[-3:-2]',
    'list_slice(l, 1, 4, 2)',
    'list_slice(l, 4, 1, -1)',
    'r.a',
    'u.r.c.x',
    'r.b[1]',
    "r['c']",
    "m['k']",
    "m['k' || (i + n)]",
    'l::DECIMAL(9,2)[]',
    'l < ARRAY[0, 5]',
    'l = ARRAY[n]',
    'l = ARRAY[]',
    'r IS NULL',
    'n = ANY (coalesce(l, ARRAY[]))',
    '7 <> ALL (coalesce(l, ARRAY[]))',
    '3 < ANY (coalesce(l, ARRAY[]))',
    'coalesce(l, ARRAY[1.5])',
  ].map(asText('u')),
  'SELECT i, rank() OVER (ORDER BY l), rank() OVER (ORDER BY r DESC) FROM u',
  'SELECT l::VARCHAR, count(*) FROM (SELECT l[1:1] AS l FROM u) GROUP BY l',
  'SELECT min(l)::VARCHAR, max(r)::VARCHAR, count(DISTINCT r.b) FROM u',
  'SELECT a.i, b.i FROM u a JOIN u b ON a.l[1:1] = b.l[1:1]',
  'SELECT n, array_agg(s ORDER BY i DESC)::VARCHAR, (list(r ORDER BY i) FILTER (WHERE i > 5))::VARCHAR FROM u GROUP BY n',
  'SELECT array_agg(DISTINCT n ORDER BY n)::VARCHAR FROM u',
  'SELECT i, (array_agg(l) OVER (ORDER BY i ROWS 1 PRECEDING))::VARCHAR FROM u',
  'SELECT i, ARRAY(SELECT t.i FROM t WHERE t.n = u.n ORDER BY t.i DESC)::VARCHAR FROM u',
]);
