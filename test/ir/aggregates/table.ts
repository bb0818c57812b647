/** No key of `arg_min` or `arg_max` repeats, so one row is right for each group and frame. */
export const TABLE = `CREATE TABLE t AS SELECT i::INT AS i, nullif(i % 7, 3)::INT AS few, i % 23 * 1000003::BIGINT AS many,
  (i - i % 50)::INT AS run, CASE WHEN i % 5 > 0 THEN i * 37 % 401 END AS k, md5(i::TEXT) AS s,
  CASE WHEN i % 3 > 0 THEN 'v' || i % 11 END AS label, nullif(i * i % 41, 4)::FLOAT8 / 8 - 2 AS x,
  (i * 43 % 401)::DECIMAL(30, 2) * 1000000000000000000 AS wide FROM generate_series(1, 400) g(i)`;

/** Every accumulator whose result does not depend on the order of these rows. */
export const AGGREGATES = [
  'count(*)',
  'count(x)',
  'sum(wide)',
  'sum(x)',
  'min(s)',
  'max(label)',
  'var_pop(x)',
  'covar_samp(x, k) FILTER (WHERE i % 4 > 0)',
  'arg_min(label, k)',
  'max_by(wide, s) FILTER (WHERE i % 4 > 0)',
];
