import { oracleSuite } from '../../support/oracle.ts';

const texts = (...expressions: string[]): string => expressions.map((each) => `(${each})::text`).join(', ');

const SETUP = `
  CREATE TABLE lists (n INTEGER, l INTEGER[], w VARCHAR[], s VARCHAR);
  INSERT INTO lists VALUES (1, ARRAY[3, -200, 1, 3], ARRAY['b', 'é', 'a', 'b'], 'a,b,,ç'), (2, ARRAY[NULL, 70000, 1], ARRAY['x', NULL, 'xy'], 'x1 y22,'),
    (3, '{}', '{}', ''), (4, NULL, NULL, NULL), (5, ARRAY[1], ARRAY['a' || chr(1)], chr(1) || ',' || chr(1));`.replaceAll(
  "'{}'",
  'ARRAY[NULL][2:1]',
);

oracleSuite('lists', 'duckdb', SETUP, [
  `SELECT n, ${texts('list_transform(l, x -> x * n)', 'list_transform(w, (x, i) -> x || i)', 'list_filter(l, x -> x > n)', "[upper(x) FOR x IN w IF x < 'c']", 'list_transform(l, x -> list_filter(l, y -> y < x))', "list_transform(l, n -> {'n': n, 's': s})")} FROM lists`,
  `SELECT n, list_reduce(l, (a, x, i) -> a + x * i, n), list_reduce(w, (a, x) -> x || a, s) FROM lists`,
  'SELECT list_reduce(l, (a, x, i) -> a - x - i) FROM lists WHERE n <> 3',
  'SELECT list_transform(l, x -> x % 2)::text, count(*) FROM lists GROUP BY list_transform(l, x -> x % 2)',
  'SELECT list_transform([1, 2], x -> x + sum(n))::text, list_sum(list_transform(range(4), x -> list_sum(range(x)))) FROM lists',
  `SELECT n, len(l), list_contains(l, 1), list_position(w, 'a'), 3 IN l, list_has_any(l, [1, NULL]), list_has_all(l, [3, 1]), list_unique(l) FROM lists`,
  `SELECT n, ${texts('list_sort(l)', "list_sort(w, 'DESC', 'NULLS LAST')", "list_sort(l, 'ASC', 'NULLS FIRST')", 'list_reverse(w)', 'list_sort(list_distinct(l))', 'list_grade_up(l)', 'list_sort(list_intersect(l, [1, 3]))')} FROM lists`,
  `SELECT n, ${texts('list_concat(l, [n])', 'list_append(w, s)', 'list_prepend(n, l)', 'array_pop_back(l)', 'array_pop_front(l)', 'flatten([l, NULL, l])', 'list_zip(l, [s])', 'list_select(l, [2, 9, 1])', 'list_where(l, [false, true])', 'list_resize(l, 2, 0)', 'repeat(l, 2)')} FROM lists`,
  `SELECT n, ${['sum', 'avg', 'min', 'max', 'count', 'first', 'last', 'any_value', 'median', 'mode', 'var_pop', 'stddev_samp', 'bit_or', 'string_agg'].map((name) => `list_${name}(l)`)}, list_aggregate(w, 'string_agg', '--'), list_max(w), list_aggr(l, 'quantile_cont', 0.25), list_aggr(l, 'quantile', 0.5), list_histogram(l)::text FROM lists`,
  `SELECT list_dot_product([n, 2], [3, 4]), list_distance([n, 2], [3, 4]), round(list_cosine_similarity([n, 2], [3, 4]), 5) FROM lists`,
  `SELECT n, ${texts("string_split(s, ',')", "string_split(s, '')", "string_split(s, ',,')", "string_split_regex(s, '[, ]+')", "string_split_regex(s, '(,|)')", "regexp_extract_all(s, '\\d+')", "regexp_extract_all(s, '([a-z])(\\d)?', 2)")} FROM lists`,
  `SELECT n, ${texts('map_keys(m)', 'map_values(m)', 'map_entries(m)', 'map_extract(m, 1)', 'map_concat(m, MAP {1: s, 0: s})', 'map_from_entries(map_entries(m))')}, cardinality(m), map_contains(m, 2), map_contains_value(m, s) FROM (SELECT n, s, MAP {n: s, -1: 'z'} AS m FROM lists)`,
  `SELECT ${texts("struct_insert({'n': n}, s := s)", "struct_concat({'n': n}, {'l': l})")} FROM lists`,
  // Long enough that a list which is being collected has to move several times.
  'SELECT list_sum(list_filter(list_transform(l, x -> x * 3), x -> x % 2 = 0)), list_sort(l)[777] FROM (SELECT list(i * 7919 % 3001) AS l FROM range(3000) t(i))',
]);

oracleSuite('lists', 'postgres', SETUP.replaceAll('ARRAY[NULL][2:1]', "'{}'"), [
  `SELECT n, ${['l || n', 'n || l', 'l || NULL', "w || '{q}'", 'array_remove(l, 3)', 'array_remove(w, NULL)', 'array_replace(l, NULL, 0)', 'array_positions(l, 3)', "string_to_array(s, ',')", "string_to_array(s, ',', '')", 'string_to_array(s, NULL)', "string_to_array(s, '')", "regexp_split_to_array(s, ',*')", "regexp_split_to_array(s, '(?<=\\d)\\s*')"].map((list) => `to_json(${list})::text`)} FROM lists`,
  `SELECT n, array_to_string(w, '-'), array_to_string(l, ', ', '?'), array_length(l, 1), array_lower(l, 1), cardinality(w), l @> ARRAY[1, 3], l <@ l, l && ARRAY[1] FROM lists`,
  `SELECT n, p, q FROM lists, regexp_split_to_table(s, '[, ]') p, string_to_table(s, ',') q`,
]);
