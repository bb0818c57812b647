import { oracleSuite } from '../../support/oracle.ts';
import { TABLES } from './tables.ts';

// Both engines write nested values alike, so each expression is compared as text.

const asText = (table: string) => (expression: string) => `SELECT i, (${expression})::VARCHAR FROM ${table}`;

oracleSuite(
  'building nested values',
  'duckdb',
  TABLES,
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
    '(ARRAY[big * -12345678901234.5, 0.5])[i % 2 + 1]',
    '(ARRAY[x, -x, x * 1e300])[i % 3 + 1] / 3 > 0',
  ].map(asText('t')),
);

oracleSuite('reading nested values', 'duckdb', TABLES, [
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
    "{'a': n, 'b': i}::MAP(VARCHAR, BIGINT)",
    'TRY_CAST(ARRAY[s, i::VARCHAR] AS INT[])',
    "TRY_CAST('{a: ' || i || ', b: [x, 1]}' AS STRUCT(a INT, b INT[]))",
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
