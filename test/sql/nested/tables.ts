/** Flat columns in `t`, and in `u` nested ones with NULL at every level. */
export const TABLES = `CREATE TABLE t AS SELECT i::INT AS i, nullif(i % 4 - 1, 2)::INT AS n, (i * i * i * i * i * i * i - 4000)::BIGINT AS big,
  nullif(i * 0.75 - 3.125, 0.625)::FLOAT8 AS x, CASE i % 5 WHEN 0 THEN NULL WHEN 1 THEN '' WHEN 2 THEN 'it''s, é'
  WHEN 3 THEN 'null' ELSE 'a' || chr(1) || i END AS s, DATE '2024-02-27' + i::INT AS d FROM generate_series(0, 11) g(i);
  CREATE TABLE u AS SELECT i, n, s, CASE WHEN i <> 3 THEN (ARRAY[n, i, NULL, 7])[1:i % 5] END AS l,
  CASE WHEN i <> 4 THEN struct_pack(a => n, b => ARRAY[s, 'z'], c => struct_pack(x => x, d => d)) END AS r,
  map(ARRAY['k', 'k' || i], ARRAY[big, n]) AS m FROM t`;
